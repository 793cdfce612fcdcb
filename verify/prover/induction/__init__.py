"""Identities between sums, products and recursive sequences: by their recurrences, telescoping and induction."""
