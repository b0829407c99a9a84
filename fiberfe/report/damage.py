"""A model's bends, missing bolts and absent members, in words."""

from collections.abc import Iterator

import numpy as np

from fiberfe.checked_model import Model, structure_of
from fiberfe.report.numbers import short
from fiberfe.report.table import Table, from_columns


def damage_of(model: Model) -> Iterator[tuple[str, str, np.ndarray]]:
    """Each as its member, its words and its place in mm."""
    structure = structure_of(model).as_written
    for name, member in structure.members.items():
        given = model.members[name]
        for bend, placed in zip(given.bends, member.bends, strict=True):
            toward = f"[{', '.join(map(short, bend.direction))}]" + " of its section" * (len(bend.direction) == 2)
            words = f"a {bend.shape} of {short(bend.size)} {model.units.section} at {short(bend.at)} of its length"
            start, end = member.points[placed.span : placed.span + 2]
            yield name, f"{words}, toward {toward}", start + placed.at * (end - start)
        for node, count in given.missing_bolts.items():
            if count:
                yield name, f"{count} bolt{'s' * (count > 1)} missing at {node}", structure.points[node]
    for name, nodes in structure.absent.items():
        yield name, "absent", np.mean([structure.points[node] for node in nodes], axis=0)


def damage_tables(model: Model) -> dict[str, Table]:
    if not (found := list(damage_of(model))):
        return {}
    names, words, _ = zip(*found, strict=True)
    return {"Damage": from_columns({"Member": names, "As found": words})}
