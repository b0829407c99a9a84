"""Analysis in time."""
