import html
import io
import re
from itertools import pairwise
from pathlib import Path

import docx
import numpy as np
import openpyxl
import pandas as pd
import pypdf

from weibull_core import analyse, read

DATA = Path(__file__).parent / "data"
SAMPLES = Path(__file__).parents[1] / "weibull_core" / "data"
KNOT = 1852 / 3600


def weibull(k, c, count, seed=0):
    return c * np.random.default_rng(seed).weibull(k, count)


def result(source, **options):
    return analyse(source, **options).to_dict()


def read_text(text, encoding="utf-8", **options):
    return read(text.encode(encoding), **options)


def codes(subject):
    """The warning codes of a record or of a result."""
    return {w["code"] for w in subject["warnings"]} if isinstance(subject, dict) else {n.code for n in subject.notices}


def warning(data, code):
    return next(one for one in data["warnings"] if one["code"] == code)


def lines(*rows):
    return "\n".join(rows) + "\n"


def workbook_bytes(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def hourly(speeds, start="2021-01-01", step="h", name="Wind speed (m/s)", **others):
    """A CSV of readings at an even step."""
    times = pd.date_range(start, periods=len(speeds), freq=step, name="Time")
    return pd.DataFrame({name: speeds, **others}, times).to_csv()


def html_text(content):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", content.decode())).split())


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(content)).pages]


def word_tables(content):
    """Each table's rows of texts, by its caption without the number."""
    blocks = list(docx.Document(io.BytesIO(content)).iter_inner_content())
    return {
        caption.text.partition(". ")[2]: [[cell.text for cell in row.cells] for row in table.rows]
        for caption, table in pairwise(blocks)
        if hasattr(table, "rows") and getattr(caption, "text", "").startswith("Table")
    }
