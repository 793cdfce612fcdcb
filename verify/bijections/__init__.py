"""Fast forms of the bijection of Chen and Fu, Section 5. What defines it is `verify/library/bijection.txt`."""
