import pytest

from tests.support.valley import screen_valley


@pytest.fixture(scope="session")
def valley(tmp_path_factory):
    return screen_valley(tmp_path_factory.mktemp("valley"))
