"""The `Derivation` sheet, which shows where the laws come from."""
