"""From the files that students hand in to their tables. Nothing in a file is ever run."""
