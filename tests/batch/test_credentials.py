"""Passwords, tokens, credentials files and TLS, on brokers made for each test."""

import base64
import binascii
import ctypes
import json
import os
import subprocess

import pytest

from tests.batch.support import between, write
from tests.server.support import PATIENCE, ROOT


@pytest.fixture
def attempt(batch, scripts):
    write(scripts, a=between(1, 2, "unsat"))
    return lambda url, *flags, **variables: batch(scripts, "--nats", url, *flags, **variables)


def assert_refused(run, cause):
    assert (run.status, run.lines) == (2, []) and cause in run.errors.lower(), run.errors


def test_a_password(attempt, new_broker, new_node):
    url = new_broker("authorization { user: ci, password: sesame }").start().url
    new_node(url, DECORUM_NATS_USER="ci", DECORUM_NATS_PASSWORD="sesame").ready()
    assert attempt(url.replace("//", "//ci:sesame@")).status == 0
    for wrong, cause in (url.replace("//", "//ci:barley@"), "authoriz"), ("ci:barley", "--nats"):
        run = attempt(wrong)
        assert_refused(run, cause)
        node = new_node(wrong)
        assert node.process.wait(PATIENCE) == 1 and node.events("cannot-start")
        assert "barley" not in run.errors + node.log_file.read_text()


class Identity:
    """An NKey: an Ed25519 key in base 32, with its role before it and a CRC after it."""

    sodium = ctypes.CDLL("libsodium.so.23")
    ROLES = {"operator": 14 << 3, "account": 0, "user": 20 << 3}

    def __init__(self, role):
        self.role, prefix, seed = role, self.ROLES[role], os.urandom(32)
        public, self.secret = ctypes.create_string_buffer(32), ctypes.create_string_buffer(64)
        self.sodium.crypto_sign_seed_keypair(public, self.secret, seed)
        self.public = self.spell(bytes([prefix]) + public.raw)
        self.seed = self.spell(bytes([18 << 3 | prefix >> 5, (prefix & 31) << 3]) + seed)

    @staticmethod
    def spell(data):
        checked = data + binascii.crc_hqx(data, 0).to_bytes(2, "little")
        return base64.b32encode(checked).decode().rstrip("=")

    def vouch_for(self, other, **claims):
        def encode(data):
            return base64.urlsafe_b64encode(data).rstrip(b"=")

        nats = {"type": other.role, "version": 2, **claims}
        body = {"iss": self.public, "sub": other.public, "iat": 1, "nats": nats}
        parts = {"typ": "JWT", "alg": "ed25519-nkey"}, body
        text = b".".join(encode(json.dumps(part).encode()) for part in parts)
        signature = ctypes.create_string_buffer(64)
        size = ctypes.c_ulonglong(len(text))
        self.sodium.crypto_sign_detached(signature, None, text, size, self.secret)
        return (text + b"." + encode(signature.raw)).decode()


def test_a_credentials_file(attempt, new_broker, new_node, tmp_path):
    operator, system, account, user = map(Identity, ["operator", "account", "account", "user"])
    unlimited = dict.fromkeys(["subs", "data", "payload"], -1)
    limits = {**unlimited, **dict.fromkeys(["conn", "disk_storage", "streams", "consumer"], -1)}
    broker = new_broker(
        f"""operator: "{operator.vouch_for(operator)}"
        system_account: {system.public}
        resolver: MEMORY
        resolver_preload {{
          {system.public}: "{operator.vouch_for(system)}"
          {account.public}: "{operator.vouch_for(account, limits=limits)}"
        }}"""
    ).start()
    # The subjects that docs/scaling.md asks for.
    publish = ["decorum.>", "$KV.decorum_verdicts.>", "$JS.API.>", "$JS.ACK.>", "_INBOX.>"]
    token = account.vouch_for(
        user, pub={"allow": publish}, sub={"allow": ["decorum.>", "_INBOX.>"]}, **unlimited
    )
    for name, seed in ("right", user.seed), ("wrong", Identity("user").seed):
        blocks = ("NATS USER JWT", token), ("USER NKEY SEED", seed)
        text = "".join(f"-----BEGIN {k}-----\n{v}\n------END {k}------\n" for k, v in blocks)
        (tmp_path / name).write_text(text)
    node = new_node(broker.url, "--nats-creds", tmp_path / "right").ready()
    run = attempt(broker.url, "--nats-creds", tmp_path / "right")
    assert (run.status, run.errors, node.events("broker")) == (0, "", [])
    assert_refused(attempt(broker.url, "--nats-creds", tmp_path / "wrong"), "authoriz")
    assert_refused(attempt(broker.url, "--nats-creds", tmp_path / "absent"), "absent")


def certificate(path, name):
    """Self-signed, with its key in the same file."""
    words = f"openssl req -x509 -newkey ed25519 -nodes -days 1 -keyout - -subj /CN={name}".split()
    words += ["-addext", f"subjectAltName=DNS:{name}"]
    path.write_bytes(subprocess.check_output(words, stderr=subprocess.DEVNULL))
    return path


def test_tls_in_both_directions(attempt, new_broker, new_node, tmp_path):
    server, client = certificate(tmp_path / "s", "localhost"), certificate(tmp_path / "c", "ci")
    tls = f'cert_file: "{server}", key_file: "{server}", ca_file: "{client}", verify: true'
    broker = new_broker(f"tls {{ {tls}, timeout: {PATIENCE} }}").start()
    url = f"tls://localhost:{broker.port}"
    trust, identity = ["--nats-ca", server], ["--nats-cert", client]
    new_node(url, *trust, *identity, "--nats-key", client).ready()
    assert attempt(url, *trust, *identity).status == 0
    assert_refused(attempt(url, *identity), "self-signed")
    assert_refused(attempt(f"tls://127.0.0.1:{broker.port}", *trust, *identity), "mismatch")
    assert_refused(attempt(url, *trust), "cannot connect")


def test_an_authority_replaces_those_of_the_system(attempt, new_broker, new_node, tmp_path):
    folder = tmp_path / "authorities"
    folder.mkdir()
    server = certificate(folder / "s.pem", "localhost")
    subprocess.run(["openssl", "rehash", folder], check=True)
    broker = new_broker(f'tls {{ cert_file: "{server}", key_file: "{server}" }}').start()
    url, other = f"tls://localhost:{broker.port}", certificate(tmp_path / "other", "other")
    new_node(url, "--nats-ca", server).ready()
    for system in {"SSL_CERT_FILE": str(server)}, {"SSL_CERT_DIR": str(folder)}:
        assert attempt(url, **system).status == 0
        assert_refused(attempt(url, "--nats-ca", other, **system), "self-signed")


def test_optional_tls_is_used_or_its_refusal_explained(attempt, new_broker, new_node, tmp_path):
    server = certificate(tmp_path / "s", "localhost")
    tls = f'tls {{ cert_file: "{server}", key_file: "{server}" }}'
    broker = new_broker(f"{tls}\nallow_non_tls: true").start()
    new_node(broker.url).ready()
    run = attempt(f"tls://localhost:{broker.port}", "--nats-ca", server)
    if subprocess.run(["pkg-config", "--atleast-version=3.8", "libnats"]).returncode:
        assert_refused(run, "must require tls")
    else:
        assert run.status == 0


def test_tls_is_never_dropped(attempt, broker, tmp_path):
    assert_refused(attempt(broker.url.replace("nats:", "tls:")), "secure")
    assert_refused(attempt(broker.url, "--nats-ca", certificate(tmp_path / "a", "a")), "secure")


def test_the_deployed_configuration(attempt, new_broker, new_node, tmp_path, monkeypatch):
    pem = certificate(tmp_path / "nats.pem", "localhost")
    monkeypatch.setenv("DECORUM_NATS_CERTIFICATE", str(pem))
    broker = new_broker((ROOT / "deploy/nats.conf").read_text())
    for fallback in "$NO_TOKEN_IS_SET", "$$NO_TOKEN_IS_SET":  # compose.yaml's fallback
        monkeypatch.setenv("DECORUM_NATS_TOKEN", fallback)
        with pytest.raises(AssertionError, match="NO_TOKEN_IS_SET"):
            broker.start()
    monkeypatch.setenv("DECORUM_NATS_TOKEN", "t1234abcd")
    broker.start()
    url = f"tls://localhost:{broker.port}"
    new_node(url, "--nats-ca", pem, DECORUM_NATS_TOKEN="t1234abcd").ready()
    assert attempt(url, "--nats-ca", pem, DECORUM_NATS_TOKEN="t1234abcd").status == 0
    assert_refused(attempt(url, "--nats-ca", pem), "authoriz")
