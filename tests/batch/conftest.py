from contextlib import ExitStack

import pytest

from tests.batch.nats import Broker, Node
from tests.batch.support import Run
from tests.server.support import BIN, Home


@pytest.fixture(scope="module")
def home():
    with Home() as home:
        home.environment["TMPDIR"] = str(home.directory)
        yield home


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def scripts(tmp_path):
    return tmp_path / "scripts"


@pytest.fixture
def begin(home, tmp_path, stack):
    def begin(*words, **variables):
        run = Run(tmp_path, {**home.environment, **variables}, *words)
        stack.callback(run.process.wait)
        stack.callback(run.process.kill)
        return run

    return begin


@pytest.fixture
def batch(begin):
    return lambda *words, **variables: begin(*words, **variables).wait()


@pytest.fixture
def new_broker(tmp_path, stack):
    if not (BIN / "decorum-node").exists():
        pytest.skip("built without libnats")

    def new_broker(*arguments, **options):
        broker = Broker(tmp_path, *arguments, **options)
        stack.callback(broker.finish)
        return broker

    return new_broker


@pytest.fixture
def broker(new_broker):
    return new_broker().start()


@pytest.fixture
def new_node(home, tmp_path, stack):
    def new_node(url, *flags, **variables):
        node = Node(tmp_path, {**home.environment, **variables}, url, *flags)
        stack.callback(node.finish)
        return node

    return new_node
