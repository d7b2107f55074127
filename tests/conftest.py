"""Lets tests import their support code by its path from the root, as `tests.random.judge`."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
