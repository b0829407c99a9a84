"""The lightest sections for a new structure, and the least steel that strengthens one that stands."""
