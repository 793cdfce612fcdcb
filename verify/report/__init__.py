"""Accounts of a run: in the terminal, and as a folder that a stranger can read and replay."""
