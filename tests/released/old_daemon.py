"""A stand-in for the daemon of 0.1.0, which knows no `options` and would pass over them."""

import json
import socketserver
import threading
from contextlib import contextmanager

RESULTS = {
    "server.hello": {"version": "0.1.0", "limits": {"maxMessage": 1 << 20, "jobs": 1}},
    "rpc.discover": {"components": {"contentDescriptors": {"script": {}}}},
    "session.open": {"session": "0"},
    "solve": {"output": "", "checks": [], "errors": 0},
}


class Handler(socketserver.StreamRequestHandler):
    def handle(self):
        for request in map(json.loads, self.rfile):
            reply = {"jsonrpc": "2.0", "id": request["id"], "result": RESULTS[request["method"]]}
            self.wfile.write(json.dumps(reply).encode() + b"\n")


@contextmanager
def old_daemon(path):
    with socketserver.ThreadingUnixStreamServer(str(path), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"unix:{path}"
        finally:
            server.shutdown()
