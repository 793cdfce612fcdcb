"""Sums over a family from the way its objects come apart, at sizes far past any listing. Nothing here is a proof.

summands        a summand as a formula in statistics, each of which adds or multiplies something over an object's sites
failures        which parts of it cannot be undefined, and so may be skipped
probes          what a site asks of the object, and on which one place of it the answer depends
words           the total weight of the words of a family, when each site's weight is known
assemblies      the same for trees, and for objects made of blocks, parts or cycles
distributions   the joint distribution of the statistics
sums            the value of the sum, and the strategy that takes it from there
equations       the distributions as a claim, which the kernel must confirm before a witness rests on them
"""
