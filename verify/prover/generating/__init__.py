"""Passes between a sequence or a triangle and its generating function, so that `power_series` can take over."""
