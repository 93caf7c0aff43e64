"""A page for each layer, on a sheet that is named after it."""
