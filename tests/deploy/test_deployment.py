"""What `cmake --install` puts in place, and the TLS proxy's configuration."""

import os
import re
import shutil
import socket
import ssl
import subprocess

import pytest

from tests.server.support import BIN, HARD, PATIENCE, ROOT, Connection, Daemon, eventually

PROGRAM = """#include <decorum.h>
#include <stdio.h>
void *memory_allocate(void) { return 0; } /* a name that the solver uses too */
int main(void) {
  Decorum *decorum = decorum_new(NULL);
  DecorumCheck check;
  decorum_assert(decorum, "false", NULL);
  decorum_check(decorum, NULL, 0, &check);
  puts(decorum_status_name(check.status));
  decorum_free(decorum);
}
"""


def output(*words, **options):
    return subprocess.check_output(words, text=True, timeout=PATIENCE, **options)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    path = tmp_path_factory.mktemp("prefix")
    output("cmake", "--install", BIN.parent, "--prefix", path)
    return path


def test_the_installed_daemon_solves_an_installed_example(prefix):
    environment = {**os.environ, "DECORUM_BIN": str(prefix / "bin")}
    example = prefix / "share/doc/decorum/examples/1-five-arrays.smt2"
    assert output(ROOT / "scripts/run", example, env=environment).startswith("unsat\n")


def test_a_program_builds_with_pkg_config(prefix, tmp_path):
    environment = {**os.environ, "PKG_CONFIG_PATH": str(next(prefix.rglob("pkgconfig")))}
    flags = output("pkg-config", "--cflags", "--libs", "decorum", env=environment).split()
    if "DECORUM_SANITIZE:BOOL=ON" in (BIN.parent / "CMakeCache.txt").read_text():
        flags.append("-fsanitize=address,undefined")
    (tmp_path / "main.c").write_text(PROGRAM)
    output("cc", "main.c", "-o", "main", *flags, cwd=tmp_path)
    assert output(tmp_path / "main") == "unsat\n"


@pytest.mark.parametrize(
    "program, page",
    [
        ("decorum", "share/man/man1/decorum.1"),
        ("decorum-batch", "share/man/man1/decorum-batch.1"),
        ("decorum-node", "share/man/man1/decorum-node.1"),
        ("decorum-node", "share/doc/decorum/docs/scaling.md"),
        ("decorum-lsp", "share/man/man1/decorum-lsp.1"),
        ("decorumd", "share/man/man1/decorumd.1"),
        ("decorumd", "share/doc/decorum/docs/operations.md"),
    ],
)
def test_the_manuals_have_every_flag(prefix, program, page):
    if program == "decorum-node" and not (BIN / program).exists():
        pytest.skip("built without libnats")
    flags = re.findall(r"^  (--[a-z-]+) ", output(prefix / "bin" / program, "--help"), re.M)
    text = (prefix / page).read_text().replace("\\-", "-")
    assert flags and [flag for flag in flags if flag not in text] == []


@pytest.fixture
def proxied(tmp_path):
    if not (shutil.which("haproxy") and shutil.which("openssl")):
        pytest.skip("needs haproxy and openssl")
    pem = tmp_path / "decorum.pem"
    words = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=localhost -days 1".split()
    pem.write_text(output(*words, "-keyout", "-", stderr=subprocess.DEVNULL))
    daemon = Daemon("--listen", "tcp:127.0.0.1:0").start()
    with socket.create_server(("127.0.0.1", 0)) as front:
        environment = {
            **os.environ,
            "DECORUM_TLS_LISTEN": f"fd@{front.fileno()}",
            "DECORUM_TLS_CERTIFICATE": str(pem),
            "DECORUM_BACKEND": daemon.tcp_address().removeprefix("tcp:"),
        }
        words = ["haproxy", "-db", "-n", "16", "-f", ROOT / "deploy/haproxy.cfg"]
        with subprocess.Popen(words, env=environment, pass_fds=[front.fileno()]) as proxy:
            try:
                address = "tcp:127.0.0.1:%d" % front.getsockname()[1]
                yield daemon, Connection(address, tls=ssl.create_default_context(cafile=pem))
            finally:
                proxy.kill()
                daemon.finish()


def test_a_query_through_the_proxy(proxied):
    daemon, client = proxied
    session = client.open(HARD)
    assert session.check("h0", "(not h0)") == "unsat"
    session.send("check", assumptions=["hard"])
    eventually(lambda: daemon.stats()["running"] == 1)
    client.close()
    eventually(lambda: daemon.stats()["running"] == 0)
