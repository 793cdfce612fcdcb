"""The search for proofs. `derivations` lists the tactics, none of which is trusted: the kernel checks their work.

`sequences`, `systems` and `decompose` translate a claim to a differential system where no derivation is found. A proof
with the basis `translation` does trust them.
"""
