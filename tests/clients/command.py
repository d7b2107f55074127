"""Runs the decorum command."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DECORUM = str(Path(os.environ.get("DECORUM_BIN", ROOT / "build/bin")) / "decorum")


def run(script, *flags):
    data = script if isinstance(script, bytes) else script.encode()
    done = subprocess.run([DECORUM, *flags], input=data, capture_output=True, timeout=240)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    return done


def output(script, *flags):
    """What a script prints, which must include no error."""
    done = run(script, *flags)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout[-1000:]
    return done.stdout
