"""What all tactics share: a context to prove things in, rewriting, signs, and the writing of derivations."""
