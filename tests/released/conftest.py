import pytest

from tests.released.support import RELEASES, read_json
from tests.released.write import identify


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture
def facts(release):
    return read_json(release / "facts.json")


@pytest.fixture(scope="session")
def current():
    return identify()
