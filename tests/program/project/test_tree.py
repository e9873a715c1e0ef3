"""The rules of docs/architecture.md, and the manual's links."""

import re
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

import pytest

from harness import ROOT

SRC = ROOT / "src"
SOURCES = sorted(SRC.glob("**/*.[ch]"))


def part_of(path):
    return path.relative_to(SRC).parts[0]


def code_of(path):
    return re.sub(r'//.*|/\*(?s:.*?)\*/|("(?:\\.|[^"\\\n])*"|\'(?:\\.|[^\'\\\n])*\')',
                  lambda found: found[1] or "", path.read_text())


def includes():
    """Pairs of a source and a header that it includes, both from src/."""
    for path in SOURCES:
        for name in re.findall(r'#include "(.*)"', code_of(path)):
            header = path.parent / name if (path.parent / name).exists() else SRC / name
            if header.exists():
                yield path.relative_to(SRC), header.resolve().relative_to(SRC)


def types_defined_in(path):
    """The names of typedefs, and the tags of structs, unions and enums that have a body."""
    code = code_of(path)
    names = set(re.findall(r"\b(?:struct|union|enum) (\w+) \{", code))
    for start in re.finditer(r"\btypedef\b", code):
        rest, removed = code[start.end():], 1
        while removed and re.match(r"[^;]*\{", rest):
            rest, removed = re.subn(r"\{[^{}]*\}", "@", rest)
        declaration = re.sub(r"__attribute__\(\(.*\)\)|\[.*?\]", "", rest.partition(";")[0])
        if not re.fullmatch(r" (?:struct|union) (\w+) \1", declaration):  # only declares it
            pointer = re.search(r"\(\*(\w+)\)", declaration)
            name = pointer or re.search(r"(\w+)\s*(\([^()]*\))?\s*$", declaration)
            names.add(name[1])
    return names


def test_a_part_uses_only_the_rows_above_it():
    table = re.findall(r"^\| (`[^|]*)\|", (ROOT / "docs/architecture.md").read_text(), re.MULTILINE)
    rows = {part: row for row, cell in reversed(list(enumerate(table)))
            for part in re.findall(r"`(\w+)`", cell)}
    rows["baitball"] = -1  # the public header
    for path in SOURCES:
        for used in re.findall(r'#include "(\w+)/', path.read_text()):
            assert used == part_of(path) or rows[used] < rows[part_of(path)], (path, used)


@pytest.mark.parametrize("call, part", [(r"\bMPI_\w+\(", "parallel"), (r"\bH5\w+\(", "store")])
def test_only_one_part_calls_a_library(call, part):
    assert {part_of(path) for path in SOURCES if re.search(call, code_of(path))} == {part}


@pytest.mark.parametrize("unit", [lambda path: path.with_suffix(""), lambda path: path.parent],
                         ids=["files", "folders"])
def test_no_includes_form_a_circle(unit):
    """A .c file and its header count as one."""
    order = TopologicalSorter()
    for source, header in includes():
        if unit(source) != unit(header):
            order.add(str(unit(header)), str(unit(source)))
    try:
        order.prepare()
    except CycleError as error:
        pytest.fail(" includes ".join(error.args[1]), pytrace=False)


def test_no_type_name_is_defined_twice():
    """The lanes_* headers each define the same types, for one instruction set."""
    homes = defaultdict(set)
    for path in SOURCES:
        for name in types_defined_in(path):
            homes[name].add(re.sub(r"lanes_\w+", "lanes_*", str(path.relative_to(SRC))))
    assert {"Error", "Team"} <= homes.keys()
    twice = [f"{name}: {sorted(files)}" for name, files in homes.items() if len(files) > 1]
    assert not twice, "\n".join(twice)


def test_the_frame_includes_no_model():
    frame = ("run", "store", "draw", "live", "sweep")
    models = ("agents", "hunt", "kinetic", "body", "models")
    wrong = [f"{source} includes {header}" for source, header in includes()
             if source.parts[0] in frame and header.parts[0] in models]
    assert not wrong, "\n".join(wrong)


def test_the_manuals_links_and_paths_lead_somewhere():
    pages = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *ROOT.glob("docs/*.md"),
             ROOT / "inputs/README.md", *ROOT.glob("studies/**/README.md")]
    for page in pages:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), (page, target)
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE) if anchor else []
            assert not anchor or anchor in [
                re.sub(r"[^\w -]", "", line).lower().replace(" ", "-") for line in headings], anchor
        for picture in re.findall(r'<img src="(.*?)"', page.read_text()):
            assert (page.parent / picture).exists(), (page, picture)
        folders = "inputs|jobs|benchmarks|studies|tests|src|examples"
        for path in re.findall(rf"(?<![\w/])(?:{folders})/[\w./-]*\w", page.read_text()):
            assert (ROOT / path).exists(), (page, path)
        index = ROOT / "studies/README.md" if page.match("studies/*/README.md") else pages[0]
        assert page == index or f"({page.relative_to(index.parent)})" in index.read_text(), page
