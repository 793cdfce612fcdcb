"""Sums over permutations and list partitions whose weight an automaton reads, by insertion.

This takes what the kernel's `split` cannot: an automaton that also sees records, and one that reads each list.

products    a product of matrices of series along a sequence of codes, and the Leibniz rule for it
labels      those matrices for an automaton, so that their product at t = 0 is the weight
patterns    labels for lists whose maxima count, from the series of the permutations
rivals      the counts in a weight that tell records
source      the sum as a coefficient of a series
"""
