"""A table of text or of a spreadsheet, as people save them: its header, and then its columns."""

from __future__ import annotations

import csv
import io
import os
import re
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, repeat
from typing import IO, Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from ..errors import InputError
from .recording import MAX_POSITIONS, Array, Options, check_size

GAPS = {"", "na", "n/a", "#n/a", "nan", "-nan", "<na>", "nat", "null", "none", "-", "--", "?", ".",
        "\\n", "—", "–"}
_SEPARATORS = "\t;,| "
_NUMBER = re.compile(r"[-+−]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?|[-+]?inf(inity)?", re.I)
_HEAD_LINES, _BLOCK = 200, 1 << 22


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


@dataclass
class Table:
    """A subclass has the columns. Those of a table with no header are headed 1, 2, 3 and so on."""

    path: str
    headings: list[str]
    has_header: bool = True
    above: list[list[str]] = field(default_factory=list)  # the rows over the header
    below: list[list[str]] = field(default_factory=list)  # rows of words under it, such as units
    sample: list[list[str]] = field(default_factory=list)  # the first rows, each of full width
    warnings: list[str] = field(default_factory=list)

    def find(self, *names: str) -> int | None:
        """The first of these that heads a column, in any letter case."""
        found = (self._columns.get(name.lower()) for name in names)
        return next((it for it in found if it is not None), None)

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {it.lower(): column for column, it in reversed(list(enumerate(self.headings)))}

    def has(self, *names: str) -> bool:
        return all(self.find(name) is not None for name in names)

    def cells(self, column: int) -> list[str]:
        """Those of the sample that are not gaps."""
        return [row[column] for row in self.sample if row[column].lower() not in GAPS]

    def read(self, numbers: Sequence[int], words: Sequence[int], points: int) -> pd.DataFrame:
        """The columns by number, indexed by line. Each row will give `points` positions."""
        raise NotImplementedError

    def numbers(self, column: pd.Series) -> Array:
        """A gap or an infinity is NaN. Anything else that is no number is refused."""
        if column.dtype.kind not in "iuf":
            text = column.astype(object).fillna("").astype(str).str.strip().str.replace("−", "-")
            text = text.mask(text.str.lower().isin(GAPS), "nan")
            found = pd.to_numeric(self._with_points(text), errors="coerce")
            wrong = found.isna() & (text != "nan")
            if wrong.any():
                raise self.fault(text[wrong], "is no number; mend it, or leave the cell empty")
            column = found
        values: Array = column.to_numpy(dtype=float, copy=True)
        values[np.isinf(values)] = np.nan
        return values

    def _with_points(self, text: pd.Series) -> pd.Series:
        commas = text[text.str.contains(",", regex=False)]
        if len(commas) and text.str.contains(".", regex=False).any():
            raise self.fault(commas, "has a comma, and the column has points too; save the "
                                     "numbers with one decimal mark, and no mark for thousands")
        if len(commas) and commas.str.fullmatch(r"-?[1-9]\d{0,2},\d{3}").all():
            raise self.fault(commas, "could have a decimal comma or one for thousands; save the "
                                     "numbers with decimal points, and no mark for thousands")
        return text.str.replace(",", ".", regex=False)

    def fault(self, cells: pd.Series, message: str) -> InputError:
        """Of the first of some cells of a column."""
        return InputError(f"{self.path}:{cells.index[0]}: column {self.headings[cells.name]!r}: "
                          f"{str(cells.iloc[0])[:60]!r} {message}")


def _split(line: str, separator: str) -> list[str]:
    text = " ".join(line.split()) if separator == " " else line.rstrip("\n")
    rows = csv.reader([text], delimiter=separator, skipinitialspace=True)
    try:
        return [cell.strip() for row in rows for cell in row]
    except csv.Error:  # a huge cell, so that this is not the separator
        return [text]


def _split_header(line: str, separator: str) -> list[str]:
    """It may be a comment. Between spaces, a unit in brackets is no column."""
    line = re.sub(r"^\s*(#|%|//)+ *", "", line)
    return _split(re.sub(r"\s+(?=[(\[])", "", line) if separator == " " else line, separator)


def _width(cells: Sequence[str]) -> int:
    return max((i + 1 for i, cell in enumerate(cells) if cell), default=0)


def _is_data(cells: Sequence[str]) -> bool:
    return len(list(islice(filter(is_number, cells), 2))) == 2 and (
        not cells[0].startswith(("# ", "%", "//")))


def _find_header(lines: list[str], names_places: Callable[[list[str]], bool]) -> tuple[str, int]:
    """The separator, and the line that names places and suits the numbers under it.

    Failing that, it is the last line of words over the numbers, or -1 if there is none.
    """
    fallbacks = []
    for separator in _SEPARATORS:
        rows = [_split(line, separator) if separator in line else [] for line in lines]
        data = [i for i, row in enumerate(rows) if _is_data(row)]
        widths = [len(rows[i]) for i in data] or [0]
        usual = max(set(widths), key=widths.count)
        first = data[widths.index(usual)] if data else len(lines)
        filled = _width(rows[first]) if data else 0
        words = [i for i in range(first) if rows[i] and not _is_data(rows[i])]
        headers = {i: _split_header(lines[i], separator) for i in words}
        fitting = [i for i in words if _width(headers[i]) >= filled - 1]
        named = [i for i in fitting if names_places(headers[i])]
        if named:  # of the widest, so that a title may name x and y too
            return separator, max(named, key=lambda i: _width(headers[i]))
        worded = [i for i in fitting if not GAPS.issuperset(map(str.lower, headers[i]))]
        fallbacks.append((len(data), separator, worded[-1] if worded else -1))
    return max(fallbacks, key=lambda it: it[0])[1:]


class TextTable(Table):
    def __init__(self, path: str, options: Options, names_places: Callable[[list[str]], bool],
                 text: str | None = None) -> None:
        """`text` stands for the file's own, as for a sheet."""
        self._text, self._encoding = text, options.encoding or "utf-8"
        self.path = path
        lines = [line for block in islice(self._blocks(), 1) for line in block[:_HEAD_LINES]]
        self._separator, header = _find_header(lines, names_places)
        rows = [_split(line, self._separator) for line in lines]
        body = [row for row in rows[header + 1:] if _is_data(row)]
        headings = (_split_header(lines[header], self._separator) if header >= 0 else
                    [str(i + 1) for i in range(max(map(_width, body), default=0))])
        headings = headings[:_width(headings)]
        # R gives its rows' names no heading.
        has_row_names = ({_width(row) for row in body} == {len(headings) + 1}
                         and len({row[0] for row in body}) == len(body))
        super().__init__(path, [""] * has_row_names + headings, header >= 0, rows[:max(header, 0)])
        self._header = lines[header].strip() if header >= 0 else None
        gap = re.escape(self._separator)
        # A comment, a row of totals, or words in the first cell alone.
        self._aside = re.compile(rf'\s*"?(# |%|//)|["\s{gap}]*(totals?|sum|mean|average)\b|'
                                 rf"(?!nan?\b)[^\W\d][^{gap}]*{gap}*$", re.I).match
        self._notes: list[int] = []
        self._start = header + 1
        for i, row in enumerate(rows[header + 1:], header + 2):
            if any(map(is_number, row)) or any(re.search(r"\d:\d", cell) for cell in row):
                break
            if not GAPS.issuperset(map(str.lower, row)):
                self.below.append(self._padded(row))
                self._start = i
        self.sample = [self._padded(row) for row in body]
        cells = [cell for row in body for cell in row[:200] if "," in cell and is_number(cell)]
        self._has_commas = bool(cells) and (self._separator == ";" or not all(
            re.fullmatch(r"-?[1-9]\d{0,2},\d{3}(\.\d*)?", cell) for cell in cells))

    def _padded(self, row: list[str]) -> list[str]:
        return row + [""] * (len(self.headings) - len(row))

    def _open(self) -> IO[str]:
        if self._text is not None:
            return io.StringIO(self._text)
        try:
            return open(self.path, encoding=self._encoding)
        except LookupError:
            raise InputError(f"--encoding: {self._encoding!r} is not known; write one such as "
                             "utf-16 or cp1252") from None

    def _blocks(self) -> Iterator[list[str]]:
        """Whole lines, some megabytes at a time. A block does not end inside a quoted cell."""
        with self._open() as file:
            try:
                while text := file.read(_BLOCK):
                    text += file.readline(_BLOCK)
                    for _ in range(_HEAD_LINES * (text.count('"') % 2)):
                        text += (line := file.readline(_BLOCK))
                        if line.count('"') % 2:
                            break
                    if "\0" in text[:4]:
                        raise UnicodeError
                    lines = io.StringIO(text.lstrip("\ufeff")).readlines()
                    if max(map(len, lines), default=0) >= _BLOCK:
                        raise InputError(f"{self.path}: a line is longer than the limit of "
                                         f"{_BLOCK} characters; name a table of tracks")
                    yield lines
            except UnicodeError:
                raise InputError(
                    f"{self.path} is not text in {self._encoding}; if it is a table, name its "
                    "encoding, as in --encoding utf-16 or --encoding cp1252") from None

    def _is_plain(self, lines: list[str]) -> bool:
        """Whether `_data` would take them all as they are, which is far quicker to tell."""
        def counts(text: str) -> set[int]:
            return set(map(str.count, lines, repeat(text)))

        return (self._separator != " " and counts(self._separator) == {len(self.headings) - 1}
                and not any(it % 2 for it in counts('"')) and not any(map(self._aside, lines))
                and self._header not in list(map(str.strip, lines)))

    def _data(self, lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
        """The lines that hold data. pandas would pass over cells beyond the header's."""
        separator = self._separator
        for number, line in lines:
            if separator == " ":
                line = " ".join(line.split()) + "\n"
            for _ in range(_HEAD_LINES):  # a quoted cell may hold the ends of lines
                if line.count('"') % 2 == 0 or not re.search(f'(^|[{separator}]) *"', line):
                    break
                line = line.rstrip("\n") + " " + next(lines, (0, ""))[1]
            stripped = line.strip()
            if stripped == self._header or not stripped and separator not in line.strip(" "):
                continue
            is_whole = line.count(separator) == len(self.headings) - 1
            if self._aside(line) or not is_whole and line[0] == "#":
                self._notes += [number] * (stripped[0] not in "#%/")
            elif is_whole or self._suits(number, line):
                yield number, line

    def _rows(self) -> Iterator[tuple[Sequence[int], Sequence[str]]]:
        """The numbers and the text of the lines of data, a block at a time."""
        done = 0
        for block in self._blocks():
            lines = block[max(self._start - done, 0):]
            done += len(block)
            numbers = range(done - len(lines) + 1, done + 1)
            if self._is_plain(lines):
                yield numbers, lines
            elif data := dict(self._data(zip(numbers, lines))):
                yield list(data), list(data.values())
        if self._notes:
            self.warnings.append(f"{self.path}:{self._notes[0]}: {len(self._notes)} row(s) of "
                                 "notes or totals are left out, of which this is the first")

    def _suits(self, number: int, line: str) -> bool:
        cells = _split(line, self._separator)
        if _width(cells) > len(self.headings) or (
                self._separator == " " and len(cells) < len(self.headings)):
            raise InputError(f"{self.path}:{number}: it has {_width(cells)} cells, and the header "
                             f"has {len(self.headings)}; mend the row")
        is_cut = len(cells) < len(self.headings) and not line.endswith("\n")
        if is_cut:
            self.warnings.append(f"{self.path}:{number}: the last row is cut off, and is left out")
        return not is_cut

    def _check_size(self, points: int) -> None:
        """Counting lines is far quicker than reading them."""
        if self._text is None and os.path.getsize(self.path) // 4 * points > MAX_POSITIONS:
            with open(self.path, "rb") as file:
                count = -_HEAD_LINES
                while block := file.read(_BLOCK):
                    count += block.count(b"\n")
                    check_size(self.path, count * points)

    def _parse(self, lines: Sequence[int], text: str, columns: list[int],
               words: Sequence[int]) -> pd.DataFrame:
        header = self._separator.join(["_"] * len(self.headings))
        with suppress(pd.errors.ParserError):
            part = pd.read_csv(
                io.BytesIO(f"{header}\n{text}".encode()), sep=self._separator, usecols=columns,
                header=0, names=range(len(self.headings)), index_col=False, skip_blank_lines=False,
                dtype=dict.fromkeys(words, "category"), skipinitialspace=self._separator != "\t",
                decimal="," if self._has_commas and self._separator != "," else ".",
                keep_default_na=False, na_values=["", "NaN", "nan", "NA"], low_memory=False)
            if len(part) == len(lines):
                return part.set_axis(np.array(lines, np.int32), axis=0)
        odd = (line for line, it in zip(lines, text.split("\n")) if it.count('"') % 2)
        raise InputError(f"{self.path}:{next(odd, lines[0])}: a quotation mark is not closed; mend "
                         "it")

    def read(self, numbers: Sequence[int], words: Sequence[int], points: int) -> pd.DataFrame:
        self._check_size(points)
        columns = sorted({*numbers, *words})
        progress = _Progress(self.path, len(self._text or "") or os.path.getsize(self.path))
        parts, count = [], 0
        for lines, texts in self._rows():
            count += len(lines)
            check_size(self.path, count * points)
            parts.append(self._parse(lines, "".join(texts), columns, words))
            progress.add(sum(map(len, texts)))
        progress.finish()
        if not parts:
            raise InputError(f"{self.path}: it has no rows under its header; check the export")
        return pd.concat(parts)

    def _with_points(self, text: pd.Series) -> pd.Series:
        if self._has_commas and self._separator != ",":  # pandas has read other chunks already
            grouped = text[text.str.fullmatch(r"-?\d{1,3}(\.\d{3})+(,\d*)?") & (text != "nan")]
            if len(grouped) and text.str.contains(",", regex=False).any():
                raise self.fault(grouped, "has a point, and the column has decimal commas; save "
                                          "the numbers with no mark for thousands")
        return text.str.replace(",", ".") if self._has_commas else super()._with_points(text)


class _Progress:
    """One line that is rewritten on a terminal, or a line every few seconds in a log."""

    def __init__(self, path: str, size: int) -> None:
        self._path, self._size, self._done, self._is_open = path, size, 0, False
        self._interval = 0.2 if sys.stderr.isatty() else 5
        self._due = time.monotonic() + self._interval

    def add(self, size: int) -> None:
        self._done += size
        if time.monotonic() >= self._due:
            self._is_open = sys.stderr.isatty()
            line = f"{min(self._done / self._size, 1):4.0%}  reading {self._path}"
            sys.stderr.write(f"\r{line}\033[K" if self._is_open else f"{line}\n")
            sys.stderr.flush()
            self._due = time.monotonic() + self._interval

    def finish(self) -> None:
        if self._is_open:
            sys.stderr.write("\r\033[K")
            sys.stderr.flush()
