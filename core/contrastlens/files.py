"""Writing files so that a failure never leaves half of one."""

import os
import secrets
from pathlib import Path

from contrastlens.errors import InputError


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
