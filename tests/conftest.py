import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def data_dir():
    """The folder of public data sets, which is not part of the repository."""
    folder = os.environ.get("CONTRASTLENS_DATA")
    if not folder:
        pytest.skip("CONTRASTLENS_DATA does not name a folder of reference data")
    assert Path(folder).is_dir(), f"CONTRASTLENS_DATA names no folder: {folder}"
    return Path(folder)


@pytest.fixture(scope="session")
def samples():
    return ROOT / "sample_data"
