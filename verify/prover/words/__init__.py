"""Sums over the words in a few letters, by their content: how often each letter occurs."""
