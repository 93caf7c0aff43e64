"""The laws, as functions from expressions to an expression, each under its equation as it is printed.

They know no cell, sheet or style. A parameter's name ends with its unit, and `k` holds the constants by their names.
"""
