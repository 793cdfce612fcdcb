"""Fast enumeration: the claim language compiled to array operations on blocks of objects."""
