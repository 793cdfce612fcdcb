"""Exact values on FLINT: numbers, rational functions, square roots, power series, and D."""
