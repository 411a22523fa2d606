"""The README and docs/ lead nowhere that does not exist."""

import re
import shlex
from argparse import ArgumentParser

import pytest

from emcsite.cli import COMMANDS, command_module
from tests.support.builders import ROOT

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
FENCED = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def text_of(page):
    return page.read_text(encoding="utf-8")


def prose_of(page):
    return FENCED.sub("", text_of(page))


def anchors_of(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.+)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(page):
    """The file and the anchor of each relative link and picture."""
    for link in re.findall(r"\]\(([^)\s]+)", prose_of(page)):
        if not re.match(r"[a-z]+:", link):
            path, _, anchor = link.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def command_lines_of(page):
    """The arguments of each `emcsite` command in a block of code."""
    for block in FENCED.findall(text_of(page)):
        joined = block.replace("\\\n", " ")
        for line in re.findall(r"(?:^ *|\$\(|bin/)emcsite ([^\n|>)]+)", joined, re.MULTILINE):
            yield shlex.split(line, comments=True)


@every_page
def test_links_anchors_and_pictures_resolve(page):
    for target, anchor in links_of(page):
        assert target.exists()
        assert not anchor or anchor in anchors_of(target), target


@every_page
def test_named_source_files_exist(page):
    packages = "assessments|compute|core|docs|emcsite|equipment|examples|sites|tests"
    named = re.findall(rf"\b(?:{packages})/[\w/-]+\.(?:py|json)\b", text_of(page))
    assert [path for path in named if not (ROOT / path).exists()] == []


def test_command_lines_parse():
    lines = [line for page in PAGES for line in command_lines_of(page)]
    assert {"assess", "import", "search", "token", "verify"} <= {line[0] for line in lines}
    for name, *arguments in lines:
        assert name in COMMANDS
        parser = ArgumentParser(prog=f"emcsite {name}", allow_abbrev=False)
        command_module(name).add_arguments(parser)
        parser.parse_args(arguments)


def test_the_readme_lists_every_page():
    assert set(PAGES) - {target for target, _ in links_of(README)} == {README}


def test_every_picture_is_shown():
    shown = {target for page in PAGES for target, _ in links_of(page)}
    assert set((ROOT / "docs/pictures").iterdir()) <= shown
