"""The examples of the docstrings, the README and the manual run as they are written."""

import doctest
import importlib
import pkgutil
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

import oracle

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = ["oracle", *(found.name for found in pkgutil.walk_packages(oracle.__path__, "oracle."))]
BLOCK = re.compile(r"^```(\w+)(?: (\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def test_docstrings():
    results = [doctest.testmod(importlib.import_module(name)) for name in MODULES]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > len(oracle.catalogue.quantities())


def run_session(cli, text):
    text = text.replace("\\\n", "")
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        program, *words = shlex.split(command)
        if program == "oracle":
            found = cli(*words).output
        else:
            module = {"python": [], "pytest": ["-m", "pytest"]}[program]
            run = [sys.executable, "-B", *module, *words]
            found = subprocess.run(run, capture_output=True, text=True, check=False).stdout
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(expected, found, flags), f"{command}\n{found}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, cli):
    """A block that is given a file name is saved under it, for the later blocks to use."""
    text, names = page.read_text(encoding="utf-8"), {"oracle": oracle}
    for language, file_name, block in BLOCK.findall(text):
        if file_name:
            Path(file_name).write_text(block, encoding="utf-8")
        elif language == "console":
            run_session(cli, block)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert runner.run(test, clear_globs=False).failed == 0
            names = test.globs
    for target in re.findall(r"\]\((?!https?:)([^)#\s]+\.\w+)", text):
        assert (page.parent / target).exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_command_has_a_bracket_that_zsh_would_take_for_a_pattern(page):
    for language, _, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        joined = block.replace("\\\n", " ")
        commands = {"console": re.findall(r"^\$ (.*)", joined, re.MULTILINE), "sh": [joined]}
        for command in commands.get(language, []):
            unquoted = re.sub(r"\"[^\"]*\"|'[^']*'|#.*", "", command)
            assert not re.search(r"[\[(]", unquoted), command


def test_the_table_of_the_notes_names_every_quantity_and_nothing_unknown():
    named = set(re.findall(r"`(\w+)`", (ROOT / "docs" / "notes.md").read_text(encoding="utf-8")))
    assert {entry.name for entry in oracle.catalogue.quantities()} <= named
    assert named - set(oracle.__all__) == {"other", "random", "stratified"}
