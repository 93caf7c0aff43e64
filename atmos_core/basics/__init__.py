"""Small things that every other part may use. They import nothing from it."""
