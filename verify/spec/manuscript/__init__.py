"""A paper in TeX: its macros and its displays. TeX is never run. `paper.read` is the way in."""
