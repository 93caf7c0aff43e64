"""The `Real data` sheet, which lays observations over the ISA."""
