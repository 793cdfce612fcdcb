"""Expressions in integer variables as sums of terms, and the generating functions of those."""
