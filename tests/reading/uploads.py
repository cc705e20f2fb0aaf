"""Files in memory, and lives in a notation short enough for a table of cases."""

import io
from datetime import date, timedelta

import pytest

import weibullkit as wk


def upload(content, name="lives.csv"):
    """Content as the web page passes it. In text, "¶" stands for a line end."""
    file = io.BytesIO(content.replace("¶", "\n").encode() if isinstance(content, str) else content)
    file.name = name
    return file


def spell(data):
    """Write 100 if failed, 100+ if running, 10..20 if in between, 5>100 if entered at 5, 3x100 for three."""
    words = []
    for row, (lower, upper, count) in enumerate(zip(data.lower, data.upper, data.count, strict=True)):
        end = "" if upper == lower else f"..{upper:.12g}" if data.failed[row] else "+"
        entry = f"{data.entry[row]:.12g}>" if data.entry is not None and data.entry[row] else ""
        words.append(f"{count}x" * int(count != 1) + f"{entry}{lower:.12g}{end}")
    return " ".join(words)


def read(content, **options):
    return wk.read(upload(content), **options)


def refusal(content, reader=wk.read, **options):
    with pytest.raises(wk.InputError) as caught:
        reader(upload(content), **options)
    return caught.value


def notes(data):
    return {note.code: note for note in data.source.notes}


def table(**cases):
    """Named cases of (content, expected) or (content, expected, options), as parameters of a test."""
    rows = [pytest.param(*(*case, {})[:3], id=name) for name, case in cases.items()]
    return pytest.mark.parametrize(("content", "expected", "options"), rows)


def workbook(kind="xlsx", **sheets):
    """The bytes of a workbook with these rows on each sheet."""
    file = io.BytesIO()
    {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind](sheets).save(file)
    return file.getvalue()


def _xlsx(sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def _xls(sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for line, row in enumerate(rows):
            for column, cell in enumerate(row):
                style = "DD/MM/YYYY" if isinstance(cell, date) else "General"
                if isinstance(cell, timedelta):
                    cell, style = cell / timedelta(days=1), "[h]:mm"
                if cell is not None:
                    sheet.write(line, column, cell, xlwt.easyxf(num_format_str=style))
    return book


def _ods(sheets):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableRow

    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = Table(name=name)
        for row in rows:
            line = TableRow()
            for cell in row or [None]:
                line.addElement(_ods_cell(cell))
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    return book


def _ods_cell(value):
    from odf.table import TableCell
    from odf.text import P

    if value is None:
        return TableCell()
    if isinstance(value, bool):
        cell = TableCell(valuetype="boolean", booleanvalue=str(value).lower())
    elif isinstance(value, date):
        cell = TableCell(valuetype="date", datevalue=value.isoformat())
    elif isinstance(value, timedelta):
        hours, minutes = divmod(value // timedelta(minutes=1), 60)
        cell = TableCell(valuetype="time", timevalue=f"PT{hours}H{minutes:02}M00S")
    elif isinstance(value, str):
        cell = TableCell(valuetype="string")
    else:
        cell = TableCell(valuetype="float", value=value)
    cell.addElement(P(text=str(value)))
    return cell
