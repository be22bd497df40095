"""The manual's examples run, a page at a time in an empty folder, and print what the page says."""

import shlex
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import pytest

from docs.tools import DOCS
from docs.tools.examples import examples
from tests.manual.pages import PAGES, agree, agree_as_optima, as_shown, check, page_id

OF_FLOWS, OF_SQL, TUTORIAL = DOCS / "tasks/operating.md", DOCS / "tasks/sql.md", DOCS / "tutorial.md"
OTHERS = [
    page
    for page in PAGES
    if any(examples(page.read_text("utf-8"))) and page not in (OF_FLOWS, OF_SQL, TUTORIAL)
]


@pytest.fixture
def run_page(cli, jpl, pytestconfig, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")  # so that no table is folded
    names = {}

    def command(words, is_refused=False):
        done = cli(*words)
        assert (bool(done.code), "No rows." in done.err) == (is_refused, False), (words, done.err)
        return done.err if is_refused else done.out

    def output_of(example):
        if example.file:
            Path(example.file).write_text(example.code, "utf-8")
            return ""
        if example.language == "sql":
            return command(["sql", example.code])
        if example.language == "python":
            with redirect_stdout(StringIO()) as output:
                exec(example.code, names)
            return output.getvalue()
        lines = [shlex.split(line, comments=True) for line in example.code.replace("\\\n", " ").splitlines()]
        assert {words[0] for words in lines} == {"trajcat"}, "Other programs go in a console block."
        is_refused = (example.printed or "").startswith("Error")
        return [command(words[1:], is_refused) for words in lines][-1]

    def run(page):
        check(page, [(each, output_of(each)) for each in examples(page.read_text("utf-8"))], pytestconfig)

    return run


@pytest.mark.parametrize("page", OTHERS, ids=page_id)
def test_examples(page, run_page):
    run_page(page)


def test_examples_of_flows(run_page, prefect):
    run_page(OF_FLOWS)


def test_the_sql_recipes_give_the_same_on_each_database(db, run_page, prefect, monkeypatch):
    monkeypatch.setenv("TRAJCAT_DB", db)
    run_page(OF_SQL)


@pytest.mark.parametrize(
    ("output", "is_alike"),
    [
        ("C3\n───\n 2026-10-31   9.184  no\nmore\nrows\n", True),
        ("C3\n──\n2026-10-31 9.185 no\nmore\n", False),
        ("C3\n──\n2026-10-31 -9.183 no\nmore\n", False),
        ("C3\n──\n2026-10-30 9.183 no\nmore\n", False),
        ("C3\n──\n2026-10-31 9.183 yes\nmore\n", False),
        ("C3\n──\n2026-10-31 9.183 no\n", False),
    ],
)
def test_only_the_last_digit_and_the_spacing_of_an_output_may_differ(output, is_alike):
    printed = "C3\n──\n2026-10-31 9.183 no\n…\n"
    assert agree(printed, as_shown(output, printed)) == is_alike


@pytest.mark.parametrize(
    ("output", "is_alike"),
    [
        ("2 earth-mars 2024-11-06 00:38:41 25.549 0.00004", True),
        ("3 earth-mars 2024-11-05 15:43:51 25.536 0", False),
        ("2 earth-venus 2024-11-05 15:43:51 25.536 0", False),
        ("2 earth-mars 2024-11-03 15:43:51 25.536 0", False),
        ("2 earth-mars 2024-11-05 15:43:51 25.6 0", False),
        ("2 earth-mars 2024-11-05 15:43:51 25.536", False),
    ],
)
def test_a_polished_tour_may_move_only_a_little(output, is_alike):
    assert agree_as_optima("2 earth-mars 2024-11-05 15:43:51 25.536 0", output) == is_alike
