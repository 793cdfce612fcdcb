"""Proofs for all n: a claim becomes an identity along a polynomial differential system, which is then decided.

`systems`, `sequences` and `decompose` translate, and are trusted. `search` is not: the kernel checks its work.
"""
