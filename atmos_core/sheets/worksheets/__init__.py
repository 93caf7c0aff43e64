"""Questions for each student: `Worksheet` and `Answers` on the screen, and the worksheets edition on paper."""
