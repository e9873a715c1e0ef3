"""The rules of docs/architecture.md, and the manual's links."""

import re

from harness import ROOT

SOURCES = sorted(ROOT.glob("src/**/*.[ch]"))


def part_of(path):
    return path.relative_to(ROOT / "src").parts[0]


def test_a_part_uses_only_the_rows_above_it():
    table = re.findall(r"^\| (`[^|]*)\|", (ROOT / "docs/architecture.md").read_text(), re.MULTILINE)
    rows = {part: row for row, cell in reversed(list(enumerate(table)))
            for part in re.findall(r"`(\w+)`", cell)}
    rows["baitball"] = -1  # the public header
    for path in SOURCES:
        for used in re.findall(r'#include "(\w+)/', path.read_text()):
            assert used == part_of(path) or rows[used] < rows[part_of(path)], (path, used)


def test_only_one_part_calls_mpi():
    assert {part_of(path) for path in SOURCES if re.search(r"\bMPI_\w+\(", path.read_text())} == {
        "parallel"}


def test_the_manuals_links_and_paths_lead_somewhere():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    for page in pages:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), (page, target)
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE) if anchor else []
            assert not anchor or anchor in [
                re.sub(r"[^\w -]", "", line).lower().replace(" ", "-") for line in headings], anchor
        for path in re.findall(r"(?<![\w/])(?:inputs|jobs|benchmarks|tests|src)/[\w./-]*\w",
                               page.read_text()):
            assert (ROOT / path).exists(), (page, path)
        assert page.name == "README.md" or f"(docs/{page.name})" in pages[0].read_text(), page
