"""Tactics for claims about each object, and for deductions from other claims."""
