"""The base class of the ways' strategies. It is defined beside the evaluator, since each calls the other."""

from verify.evaluation.evaluator import Strategy

__all__ = ["Strategy"]
