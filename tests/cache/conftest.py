import pytest

from tests.cache.support import Cache


@pytest.fixture
def cache(tmp_path):
    return Cache(tmp_path / "cache")
