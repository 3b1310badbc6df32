"""What the files for people are called in a results folder."""

REPORT = "report.html"
SHEETS, DRIVERS, WORKBOOK = ".sheets.html", ".drivers", ".plan.xlsx"  # after the instance's name
