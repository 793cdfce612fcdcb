"""Sums over families that grow by inserting the largest element.

runs, membership, quantifiers, pieces    cut the statistics of a larger object back to those of the smaller one
growth                                   a sum as a sequence in the size
leibniz, cycles, partners                the insertions into one object add up to D of its weight
weights, labelling, tails, taylor        a grammar for a statistic of vertices, blocks or cycles
successions, records                     a grammar for the gaps of a permutation
lists                                    the insertions into a list partition, list by list
powers, filters                          the sum as D^n of its first value, which is a source of generating series
mahonian, gaussian                       inversions, the major index and records
invariants, short_cycles                 facts about each object that every insertion keeps
tactics                                  which of these takes a goal
"""
