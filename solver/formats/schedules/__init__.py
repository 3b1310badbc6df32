"""Our own schedule or workbook as a plan, after it has been edited in a spreadsheet."""
