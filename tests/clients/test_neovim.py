"""Neovim, headless, with the set-up that docs/editors.md gives."""

import json
import os
import re
import subprocess
from pathlib import Path

from tests.server.support import BIN, ROOT, Home


def test_a_session_in_neovim(tmp_path):
    manual = (ROOT / "docs/editors.md").read_text()
    (tmp_path / "init.lua").write_text(re.search(r"^```lua\n(.*?)^```", manual, re.M | re.S)[1])
    (tmp_path / "a.smt2").write_text(
        "(declare-const |😀| Int)\n(assert (= |😀| 7))\n(assert (> |😀| 0))\n(check-sat)\n"
    )
    (tmp_path / "b.smt2").write_text("(assert false)\n(check-sat)\n")
    (tmp_path / "steps.lua").write_text(Path(__file__).with_name("neovim.lua").read_text())
    with Home() as home:
        environment = {**home.environment, "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
        environment["XDG_CONFIG_HOME"] = environment["XDG_DATA_HOME"] = str(tmp_path)
        words = "nvim --headless -n -i NONE -u init.lua a.smt2 -S steps.lua".split()
        options = {"cwd": tmp_path, "env": environment, "stdin": subprocess.DEVNULL}
        done = subprocess.run(words, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {
        "hover": ["|😀| : Int", "|😀| = 7"],
        "definition": [1, 15],
        "outline": ["[Constant] |😀|", "[Event] check-sat"],
        "error": [3, "true"],
        "core": [2, 3],
        "completed": "(check-sat-assuming",
        "servers": 1,
    }
