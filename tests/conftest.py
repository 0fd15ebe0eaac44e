import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
# While the app's server compiles the kernels, the other process runs tests that need none.
_FIRST_FOLDERS = {"browser": 0, "tables": 1, "items": 2}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests share a process for their fixtures' sake, and so do all in the browser."""
    items.sort(key=lambda item: _FIRST_FOLDERS.get(item.path.parent.name, len(_FIRST_FOLDERS)))
    for item in items:
        folder = item.path.parent.name
        group = folder if folder == "browser" else f"{folder}.{item.path.stem}"
        item.add_marker(pytest.mark.xdist_group(group))


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not os.environ.get("CONTRASTLENS_TEST_SLOW"):
        pytest.skip("takes ten seconds or more; set CONTRASTLENS_TEST_SLOW=1")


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
