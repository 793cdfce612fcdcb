"""The claim language: text to syntax tree, and back."""
