"""The bijection of Chen and Fu, Section 5, written to be read beside the paper."""
