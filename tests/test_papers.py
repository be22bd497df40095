"""The commands in the manual's table of the papers' figures run, in their order."""

import re
import shlex
from pathlib import Path

from tests.support import ROOT


def test_each_command_makes_its_figure_or_table(cli):
    page = (ROOT / "docs" / "papers.md").read_text("utf-8")
    commands = re.findall(r"\| `trajcat (.+)` \|$", page, re.MULTILINE)
    assert len(commands) == len(re.findall(r"^\|", page, re.MULTILINE)) - 2
    for words in map(shlex.split, commands):
        done = cli(*words, "--format", "csv")
        assert (done.code, done.out.count("\n") > 1) == (0, True), (words, done.err)
        if "--output" in words:
            assert Path(words[words.index("--output") + 1]).read_bytes().startswith(b"\x89PNG")
