"""Which of a student's numbers are the answer. Nothing here can see the model's values, so nothing can favour them."""
