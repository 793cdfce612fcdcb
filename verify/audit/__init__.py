"""Runs the ways on claims, each in a process that can be stopped, and turns their outcomes into verdicts."""
