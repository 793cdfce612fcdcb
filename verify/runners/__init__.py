"""The four ways. Each takes a claim and its limits and returns an `Outcome`; none knows any particular claim."""
