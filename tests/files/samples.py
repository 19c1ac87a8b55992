"""A clean batch table, and ways to write it as people do."""

import csv
import io
import re

import openpyxl

from tests.samples import EXAMPLES, read_whole

CLEAN = (EXAMPLES / "batch.csv").read_text().replace("Camera", "Caméra").replace(",500,", ",1500,")
ROWS = list(csv.reader(CLEAN.splitlines()))
EXPECTED = read_whole(CLEAN.encode(), "clean").scenarios


def written(rows, **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, **dialect).writerows(rows)
    return buffer.getvalue()


def workbook(rows):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Data")
    for row in rows:
        sheet.append([float(cell) if re.fullmatch(r"[\d.]+", str(cell)) else cell or None for cell in row])
    book.save(buffer)
    return buffer.getvalue()


GERMAN = CLEAN.replace(",", ";").replace(".", ",")
