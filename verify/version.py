"""The product's version, which reports and saved runs record."""

__version__ = "0.1.0"
