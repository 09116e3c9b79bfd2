"""The examples in the manual and in the docstrings run."""

import doctest
import re
import shlex
import sys
from pathlib import Path

import pytest

import prefloc

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: title=\"(.+?)\")?\n(.*?)^```", re.MULTILINE | re.DOTALL)
RUNNABLE = [page for page in PAGES if re.search(r"^```(sh|python)$", page.read_text("utf-8"), re.M)]


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_examples(page, in_demo, run):
    """A titled block is a file, except that the title "output" quotes the last command's."""
    names, printed = {}, ""
    for language, title, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if title == "output":
            assert " ".join(text.split()) in " ".join(printed.split())
        elif title:
            Path(title).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, names)
        elif language == "sh":
            for line in re.findall(r"^prefloc (.*)", text.replace("\\\n", ""), re.MULTILINE):
                status, printed, err = run(*shlex.split(line, comments=True))
                assert status == (3 if "exits 3" in line else 0), err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("name", prefloc.__all__)
def test_docstring(name):
    public = getattr(prefloc, name)
    assert public.__doc__
    for test in doctest.DocTestFinder().find(
        public, globs=dict(vars(sys.modules[public.__module__]))
    ):
        assert doctest.DocTestRunner().run(test).failed == 0
