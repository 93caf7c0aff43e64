"""The first stage: who handed in what, and every table of results in it."""
