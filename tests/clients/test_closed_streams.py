"""No file or socket takes the place of a standard stream that was closed at the start."""

import subprocess
from xml.etree import ElementTree

import pytest

from tests.server.support import BIN, PATIENCE, Home

WAYS_TO_SOLVE = ["", "--cache cache.db", "--connect default"]


@pytest.fixture(scope="module")
def shell():
    with Home() as home:
        (home.directory / "a.smt2").write_text("(check-sat)")

        def shell(command):
            words = ["sh", "-c", f'exec "$0"/{command}', BIN]
            options = {"cwd": home.directory, "env": home.environment, "timeout": PATIENCE}
            return subprocess.run(words, capture_output=True, text=True, **options)

        yield shell


@pytest.mark.parametrize("flags", WAYS_TO_SOLVE)
def test_a_file_needs_no_standard_input(shell, flags):
    done = shell(f"decorum a.smt2 {flags} <&-")
    assert (done.returncode, done.stdout, done.stderr) == (0, "sat\n", "")


@pytest.mark.parametrize("flags", WAYS_TO_SOLVE)
@pytest.mark.parametrize("rest, cause", [("<&-", "cannot read"), ("a.smt2 >&-", "cannot write")])
def test_a_stream_that_is_needed_is_an_error(shell, flags, rest, cause):
    done = shell(f"decorum {flags} {rest}")
    assert done.returncode == 2 and cause in done.stderr


@pytest.mark.parametrize("flags", ["", "--no-cache"])
def test_a_report_gets_nothing_that_was_meant_for_the_console(shell, tmp_path, flags):
    report = tmp_path / "junit.xml"
    assert shell(f"decorum-batch a.smt2 {flags} --junit {report} <&- >&- 2>&-").returncode == 0
    assert ElementTree.parse(report).find("testsuite").get("tests") == "1"
