"""The libraries install outside the checkout and run their examples, and the extension packs."""

import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile

import pytest

from tests.server.support import BIN, ROOT, Home

SCHEDULE = """unsat because of early-lunch
sat
keynote at minute 0
tutorial at minute 90
demo at minute 60
"""
PERMISSIONS = """sat
an editor has Set(3) { 1n, 2n, 3n }
unsat because of editors-extend-guests and guests-have-more
"""
LEFT_OUT = shutil.ignore_patterns("build", "dist", "*.egg-info", "__pycache__")


@pytest.fixture(scope="module")
def run():
    """Runs a command as a user who has Decorum on the PATH, and no daemon yet."""
    with Home() as home:
        environment = {**home.environment, "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
        environment.pop("PYTHONPATH", None)

        def run(*words, cwd):
            options = {"cwd": cwd, "env": environment, "capture_output": True, "text": True}
            done = subprocess.run(words, timeout=300, **options)
            assert done.returncode == 0, done.stdout + done.stderr
            return done.stdout

        yield run


def manual_snippets(language):
    text = (ROOT / "docs/libraries.md").read_text()
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)


def promised_output(snippet):
    """What the comments after its printing say."""
    return re.findall(r"(?:print|console\.log)\(.*\s(?:#|//) (.*)", snippet)


def install_with_pip(run, folder, requirement):
    run(sys.executable, "-m", "venv", "--without-pip", "--system-site-packages", "venv", cwd=folder)
    python = folder / "venv/bin/python"
    flags = "--no-index", "--no-build-isolation", "--ignore-installed", "--no-compile"
    run(python, "-m", "pip", "install", *flags, requirement, cwd=folder)
    assert list(folder.glob("venv/lib/*/site-packages/decorum/py.typed"))
    return python


def test_python_from_a_built_archive(run, tmp_path):
    shutil.copytree(ROOT / "clients/python", tmp_path / "source", ignore=LEFT_OUT)
    run(sys.executable, "-m", "build", "--no-isolation", "-o", "dist", "source", cwd=tmp_path)
    shutil.rmtree(tmp_path / "source")
    python = install_with_pip(run, tmp_path, next(tmp_path.glob("dist/*.whl")))
    with tarfile.open(next(tmp_path.glob("dist/*.tar.gz"))) as archive:
        (example,) = [name for name in archive.getnames() if name.endswith("/schedule.py")]
        assert run(python, "-c", archive.extractfile(example).read(), cwd=tmp_path) == SCHEDULE
    for snippet in manual_snippets("python"):
        assert run(python, "-c", snippet, cwd=tmp_path).splitlines() == promised_output(snippet)


def test_python_from_a_git_url(run, tmp_path):
    repository = tmp_path / "repository"
    shutil.copytree(ROOT / "clients/python", repository / "clients/python", ignore=LEFT_OUT)
    git = "git -c user.name=test -c user.email=test@invalid -c commit.gpgsign=false".split()
    for words in "init -q", "add .", "commit -q -m test":
        run(*git, *words.split(), cwd=repository)
    url = f"git+{repository.as_uri()}#subdirectory=clients/python"
    python = install_with_pip(run, tmp_path, url)
    assert run(python, ROOT / "clients/python/examples/schedule.py", cwd=tmp_path) == SCHEDULE


def test_npm_from_a_built_archive(run, tmp_path, compiled_typescript):
    # Its one dependency comes as an archive too, so that the test needs no registry.
    run("npm", "pack", ROOT / "clients/typescript", cwd=tmp_path)
    with tarfile.open(tmp_path / "dependency.tgz", "w:gz", compresslevel=1) as archive:
        archive.add(ROOT / "node_modules/vscode-jsonrpc", "package")
    (tmp_path / "package.json").write_text("{}")
    run("npm", "install", "--offline", "--no-audit", *tmp_path.glob("*.tgz"), cwd=tmp_path)
    installed = tmp_path / "node_modules/decorum-smt"
    manifest = json.loads((installed / "package.json").read_text())
    assert list(manifest["dependencies"]) == ["vscode-jsonrpc"]
    assert (installed / manifest["types"]).exists()
    assert run("node", installed / "examples/permissions.mjs", cwd=tmp_path) == PERMISSIONS
    for snippet in manual_snippets("js"):
        output = run("node", "--input-type=module", "-e", snippet, cwd=tmp_path)
        assert output.splitlines() == promised_output(snippet)


def test_the_extension_packs_and_starts_the_server(run, tmp_path):
    vsix = tmp_path / "decorum.vsix"
    run("npm", "run", "package", "-w", "clients/vscode", "--", "--out", vsix, cwd=ROOT)
    with zipfile.ZipFile(vsix) as archive:
        archive.extractall(tmp_path)
    folder = tmp_path / "extension"
    manifest = json.loads((folder / "package.json").read_text())
    offered = manifest["contributes"]
    for path in offered["grammars"][0]["path"], offered["languages"][0]["configuration"]:
        json.loads((folder / path).read_text())
    host = ROOT / "tests/clients/js/extension-host.cjs"
    assert run("node", host, folder / manifest["main"], cwd=tmp_path) == "unsat\nunsat\n"


def test_all_packages_have_the_version_of_the_programs(run):
    version = run("decorum-lsp", "--version", cwd=ROOT).split()[1]
    for manifest in "python/pyproject.toml", "typescript/package.json", "vscode/package.json":
        text = (ROOT / "clients" / manifest).read_text()
        assert re.search(r'version"?[: =]+"(.*)"', text)[1] == version
