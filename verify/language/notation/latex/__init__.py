"""LaTeX to the claim language: `scanner` makes tokens, `display` finds the statements, and `reader` translates each."""
