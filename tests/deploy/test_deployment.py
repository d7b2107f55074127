"""What `cmake --install` puts in place, and the TLS proxy's configuration."""

import grp
import os
import pwd
import re
import shutil
import socket
import ssl
import subprocess
from pathlib import Path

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


def write_certificate(folder):
    pem = folder / "decorum.pem"
    words = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=localhost -days 1".split()
    pem.write_text(output(*words, "-keyout", "-", stderr=subprocess.DEVNULL))
    return pem


@pytest.fixture
def proxied(tmp_path):
    if not (shutil.which("haproxy") and shutil.which("openssl")):
        pytest.skip("needs haproxy and openssl")
    pem = write_certificate(tmp_path)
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


def test_the_compose_files_proxy_reads_a_private_key_and_gives_up_root(tmp_path):
    """setpriv stands in for the container: it gives HAProxy the service's user and capabilities."""
    if os.geteuid() or not all(map(shutil.which, ("haproxy", "openssl", "setpriv"))):
        pytest.skip("needs root, haproxy, openssl and setpriv")
    service = (ROOT / "deploy/compose.yaml").read_text().partition("  proxy:")[2].split("\n\n")[0]
    settings = dict(re.findall(r"^ +(\w+): (.+)$", service, re.M))
    added = "".join(f",+{name.lower()}" for name in re.findall(r"\w+", settings.get("cap_add", "")))
    pem = write_certificate(tmp_path)
    os.chown(pem, 12345, 12345)
    pem.chmod(0o600)
    with socket.create_server(("127.0.0.1", 0)) as front:
        environment = {
            **os.environ,
            "DECORUM_TLS_LISTEN": f"fd@{front.fileno()}",
            "DECORUM_TLS_CERTIFICATE": str(pem),
            "DECORUM_BACKEND": "127.0.0.1:%d" % front.getsockname()[1],
            "DECORUM_PROXY_USER": settings["DECORUM_PROXY_USER"].replace("haproxy", "nobody"),
            "DECORUM_PROXY_GROUP": grp.getgrgid(pwd.getpwnam("nobody").pw_gid).gr_name,
        }
        words = ["setpriv", "--reuid", settings["user"], "--no-new-privs",
                 f"--bounding-set=-all{added}", "--inh-caps=-all",
                 "haproxy", "-db", "-n", "16", "-f", ROOT / "deploy/haproxy.cfg"]
        with subprocess.Popen(words, env=environment, pass_fds=[front.fileno()]) as proxy:
            try:
                status = Path(f"/proc/{proxy.pid}/status")
                eventually(lambda: proxy.poll() is not None or "Uid:\t0" not in status.read_text())
                assert proxy.poll() is None and "CapEff:\t0000000000000000" in status.read_text()
            finally:
                proxy.kill()
