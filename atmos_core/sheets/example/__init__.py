"""The `BPhO example` sheet: a replica of Dr Andrew French's example spreadsheet, with inputs of its own."""
