"""Earthquake records: PEER files and tables."""
