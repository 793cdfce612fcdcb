"""Sums over families of words, by an automaton that reads the weight from left to right.

spellings       the symbols in which the words are read
marks           symbols that also tell records
accumulators    the sums, products and conjunctions in a weight, as far as each position
windows         what must be remembered of a word to tell their next terms
registers       the weighted automaton, made small
runs            the proof that it computes the weight
series          the solution of the equations that the family then gives
lumping         fewer unknowns for those that are differential
linear          the law that the kernel lacks for compositions, and for words with any number of letters
source          the sum as a coefficient of that series
"""
