"""Workbooks that the tests type."""

import io
import zipfile

import openpyxl


def book(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        worksheet = workbook.create_sheet(title)
        for row in rows:
            worksheet.append(row)
    return workbook


def saved(workbook, old=b"", new=b""):
    """The workbook's bytes. Its XML can be edited, to store what only Excel would."""
    workbook.save(written := io.BytesIO())
    return edited(written.getvalue(), old, new)


def edited(data, old, new):
    """The workbook with `old` replaced, in its parts and in their names."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as parts, zipfile.ZipFile(result, "w") as copy:
        for name in parts.namelist():
            xml = parts.read(name).replace(b" />", b"/>").replace(b"<v></v>", b"<v/>")
            new_name = name.encode().replace(old, new).decode()
            copy.writestr(new_name, xml.replace(old, new), zipfile.ZIP_DEFLATED)
    return result.getvalue()
