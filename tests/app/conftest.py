import pytest

from tests.app.driver import App


@pytest.fixture
def app():
    return App()
