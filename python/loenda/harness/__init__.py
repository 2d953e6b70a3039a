"""Differential testing: generate formulas, compare engines on them, shrink what fails."""
