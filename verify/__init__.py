"""Prove, check or refute the formulas of enumerative combinatorics."""
