"""Turn a workbook into tab-separated sheets. It runs in a child process."""

import datetime
import io
import sys

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

PAST_LIMIT = 3  # exit status


def cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime):
        # Serial dates carry rounding error: 00:10 may be stored as 00:09:59.999.
        return (cell + datetime.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(cell, datetime.timedelta):
        minutes = round(cell.total_seconds() / 60)
        return f"{minutes // 60:02}:{minutes % 60:02}"
    return " ".join(str(cell).replace('"', "'").split())


def work(content: bytes, most_rows: int, most_columns: int) -> list[tuple[str, bool, bytes]]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        try:
            sheet = workbook.get_sheet_by_name(about.name)
        except CalamineError as failure:
            if str(failure).startswith("Cell limit exceeded"):  # it has no class of its own
                sys.exit(PAST_LIMIT)
            raise
        if not sheet.end:
            continue
        if sheet.end[0] >= most_rows or sheet.end[1] >= most_columns:
            sys.exit(PAST_LIMIT)
        lines = ("\t".join(map(cell_text, row)) for row in sheet.iter_rows())
        sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, "\n".join(lines).encode()))
    return sheets
