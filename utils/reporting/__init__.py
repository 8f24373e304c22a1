"""The report of a run or a series: one HTML page, and its figures as files."""
