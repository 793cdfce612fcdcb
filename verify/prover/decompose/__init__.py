"""Differential systems for the objects of a family under a local weight, from the way in which they come apart."""
