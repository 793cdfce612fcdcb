"""Sums with Stirling numbers and their kin, whose columns have the generating functions F G^k."""
