"""The virtual test station: a test programme, and failure loads of the structure as built."""
