"""Makes a report, and reads its tables and pictures back."""

import base64
import html
import io
import re

import pytest


def render(workspace, folder, *options):
    """Any warning of a library's counts as a failure."""
    done = workspace.call("render", folder, *options, errors="replace")
    assert done.returncode == 0 and done.stdout.endswith("report.html\n"), done.stderr
    assert "Warning" not in done.stderr, done.stderr
    return (workspace.folder / folder / "report.html").read_text()


def images_in(markup):
    image = pytest.importorskip("PIL.Image")
    return [image.open(io.BytesIO(base64.b64decode(data)))
            for data in re.findall(r'base64,([^"]*)"', markup)]


def words_of(markup):
    return " ".join(html.unescape(re.sub(r"<small>.*|<[^>]*>", "", markup)).split())


def rows_of(report, kind):
    """The cells' texts, in the first table of a class."""
    table = re.search(rf'<table class="{kind}">(.*?)</table>', report, re.DOTALL)[1]
    return [[words_of(cell) for cell in re.split(r"<t[dh]\b[^>]*>", row)[1:]]
            for row in table.split("<tr>")[1:]]
