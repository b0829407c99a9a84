"""The states of load that a check looks at: each case in full, and its constant loads before the others come."""

from math import hypot
from typing import NamedTuple

from fiberfe.analysis.linear.elastic import ElasticModel, Response
from fiberfe.checks.stages import Stage
from fiberfe.errors import ModelError
from fiberfe.loads.loading import combine
from fiberfe.model.cases import Case, summed_factors

CONSTANT_ALONE = " under the constant loads alone"
"""What a rule's name gains in such a state."""


class LoadState(NamedTuple):
    """`cases` are those that pass through it. There is one, unless it `is_constant`.

    `moments` are the sizes of those that are put on nodes."""

    cases: tuple[str, ...]
    is_constant: bool
    response: Response
    moments: dict[str, float]


def load_states(model: ElasticModel, stage: Stage) -> tuple[list[LoadState], list[str]]:
    """The cases in their order and then their constant loads; and a warning for any of those that has no answer."""
    cases, states, warnings = model.structure.cases, [], []
    for name in stage.cases:
        try:
            states.append(_state(model, (name,), False, cases[name]))
        except ModelError as error:
            raise type(error)(f"case '{name}': {error}") from None
    for sharing in map(tuple, stage.constant.values()):
        try:
            constant = cases[sharing[0]].replace(loads={}, ropes={}, sets={}, displacements={})
            states.append(_state(model, sharing, True, constant))
        except ModelError as error:
            warnings.append(f"The rules could not be put to the constant loads of {', '.join(sharing)} alone: {error}.")
    return states, warnings


def _state(model: ElasticModel, names: tuple[str, ...], is_constant: bool, case: Case) -> LoadState:
    structure, moments = model.structure, dict[str, float]()
    given = [case.loads, *(load_set.loads for load_set in structure.load_sets.values())]
    if any(any(load[3:]) for loads in given for load in loads.values()):
        nodal = combine(structure, summed_factors(case.constant, case.sets), case.loads, in_still_air=True).nodal
        moments = {node: hypot(*load[3:]) for node, load in nodal.items()}
    return LoadState(names, is_constant, model.respond(case), moments)
