"""Workbooks for tests."""

import io

import openpyxl


def workbook(*rows, edit=lambda _sheet: None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    edit(book.active)
    book.save(data)
    return data.getvalue()
