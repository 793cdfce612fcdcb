"""Counts of integer partitions, which the kernel sees as compositions whose parts never rise."""
