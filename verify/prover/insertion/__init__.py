"""Tactics for sums over families that grow by inserting the largest element."""
