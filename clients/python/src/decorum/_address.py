"""From an address, or the lack of one, to a connected socket."""

import os
import re
import socket
import subprocess

from ._errors import DisconnectedError

_TCP = re.compile(r"tcp:(?:\[(.+)\]|(.+)):([0-9]{1,5})")


def _ensure_daemon(timeout: float) -> str:
    try:
        done = subprocess.run(
            ["decorumd", "--ensure"], stdin=subprocess.DEVNULL, capture_output=True, timeout=timeout
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise DisconnectedError(
            f"cannot run decorumd: {error}. Put it on the PATH, or set DECORUM_ADDR."
        ) from error
    address = os.fsdecode(done.stdout).removesuffix("\n")
    if not address.startswith("unix:"):
        raise DisconnectedError(done.stderr.decode(errors="replace").strip() or "decorumd failed")
    return address


def _dial_path(path: str) -> socket.socket:
    # With a timeout, a full queue of connections would refuse this one instead of delaying it.
    stream = socket.socket(socket.AF_UNIX)
    try:
        stream.connect(path)
    except BaseException:
        stream.close()
        raise
    return stream


def open_socket(address: str | None, timeout: float) -> socket.socket:
    address = address or os.environ.get("DECORUM_ADDR")
    if not address or address == "default":
        address = _ensure_daemon(timeout)
    tcp = _TCP.fullmatch(address)
    try:
        if address.startswith("unix:") and address != "unix:":
            stream = _dial_path(address.removeprefix("unix:"))
        elif tcp and int(tcp[3]) < 1 << 16:
            stream = socket.create_connection((tcp[1] or tcp[2], int(tcp[3])), timeout)
            stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            _watch_for_silent_loss(stream)
        else:
            raise ValueError(f"expected unix:PATH or tcp:HOST:PORT, found {address!r}")
    except OSError as error:
        raise DisconnectedError(f"cannot connect to {address}: {error}") from error
    stream.settimeout(None)
    return stream


def _watch_for_silent_loss(stream: socket.socket) -> None:
    """A machine that is switched off closes no connection."""
    stream.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in ("TCP_KEEPIDLE", 10), ("TCP_KEEPINTVL", 5), ("TCP_KEEPCNT", 4):
        if hasattr(socket, name):
            stream.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
