"""What the teacher is told: the records of the results, and the workbook that shows them."""
