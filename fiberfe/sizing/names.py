"""Names for what a scheme adds to a model."""

from collections.abc import Container


def unused(name: str, taken: Container[str]) -> str:
    found, number = name, 1
    while found in taken:
        number += 1
        found = f"{name}-{number}"
    return found
