"""Runs the tests in js/, which drive decorum-lsp and the TypeScript package from Node."""

import subprocess
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "js"


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.glob("*.test.mjs")))
def test_with_node(name, compiled_typescript):
    done = subprocess.run(["node", FOLDER / name], capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
