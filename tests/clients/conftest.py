import subprocess

import pytest

from tests.server.support import ROOT


@pytest.fixture(scope="session")
def compiled_typescript():
    subprocess.run([ROOT / "node_modules/.bin/tsc", "-p", ROOT / "clients/typescript"], check=True)
