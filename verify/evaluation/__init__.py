"""The plain evaluator: the meaning of the claim language, and the oracle for every faster path."""
