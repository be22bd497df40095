"""The manual's examples run, a page at a time in an empty folder, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import trajcat
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
OF_FLOWS = ROOT / "docs" / "operating.md"
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def steps(page):
    for language, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title:
            yield "file", (title, text)
        elif language == "sh":
            lines = (shlex.split(line, comments=True) for line in text.replace("\\\n", " ").splitlines())
            yield from (("command", words[1:]) for words in lines if words[:1] == ["trajcat"])
        elif language in ("python", "sql"):
            yield language, text


def run_page(page, cli):
    names = {}
    for kind, step in steps(page):
        if kind == "file":
            Path(step[0]).write_text(step[1], "utf-8")
        elif kind == "command":
            done = cli(*step)
            assert (done.code, "No rows." in done.err) == (0, False), (step, done.err)
        elif kind == "python":
            exec(step, names)
        else:
            assert len(trajcat.query(step)), step


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(steps(page)) and page != OF_FLOWS], ids=lambda page: page.name
)
def test_examples(page, cli):
    run_page(page, cli)


def test_examples_of_flows(cli, prefect):
    run_page(OF_FLOWS, cli)


def test_the_sql_recipes_run_on_each_database(db, cli, monkeypatch):
    monkeypatch.setenv("TRAJCAT_DB", db)
    run_page(ROOT / "docs" / "sql.md", cli)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.+)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]
