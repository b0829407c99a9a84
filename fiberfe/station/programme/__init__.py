"""A model's cases as the programme of a full-scale test."""
