"""What the files are called in a results folder."""

REPORT, RESULTS, STATE = "report.html", "results.json", "state"
JOB = f"{STATE}/job.json"
# After the instance's name.
SHEETS, DRIVERS, WORKBOOK = ".sheets.html", ".drivers", ".plan.xlsx"
SOLUTION, SCHEDULE, TRACKS, ADDRESSES = ".sol", ".schedule.csv", ".navigation", ".addresses.csv"
