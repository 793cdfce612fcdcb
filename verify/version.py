"""The product's version, which reports and saved runs record."""

__version__ = "0.2.0"
