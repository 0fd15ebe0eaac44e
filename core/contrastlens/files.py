"""Reading and writing files, so that a failure is one sentence and never leaves half a file."""

import os
import secrets
from pathlib import Path

from contrastlens.errors import InputError

_MOST_BYTES = 1 << 30


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Replace ``path`` with ``content`` in one step, or leave it as it was."""
    destination = Path(path)
    try:
        if destination.exists() and not destination.is_file():
            destination.write_bytes(content)  # a pipe or a device cannot be replaced
            return
        destination = destination.resolve()
        draft = destination.with_name(f".{secrets.token_hex(8)}.tmp")
        try:
            draft.write_bytes(content)
            if destination.exists():
                draft.chmod(destination.stat().st_mode)
            draft.replace(destination)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            if os.fstat(file.fileno()).st_size > _MOST_BYTES:
                raise InputError(f"{path} is larger than the limit of 1 GB.")
            return file.read()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
