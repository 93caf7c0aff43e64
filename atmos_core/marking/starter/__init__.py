"""The numbers that the starter's checks compare with: each right answer, and what each common slip gives."""
