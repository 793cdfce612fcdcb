"""Compositions, and words over an alphabet of any size. The kernel does not split them, since they grow at their end.

steps           small steps of a derivation whose course is known in advance
products        the first row times the matrices of a word's symbols, as a recursive function
words           the sum of those products over the words, by their last entry
parts           the series of the parts in one class, and its coefficients
compositions    the sum of those products over the compositions, by their last part
sums            the spellings, and the law that stands in for the kernel's `split`
"""
