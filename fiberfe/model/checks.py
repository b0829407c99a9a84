"""Checks that one table's names are found in another."""

from collections.abc import Collection, Iterable

from fiberfe.errors import ModelError, suggestion
from fiberfe.model.cases import DOFS, Case, Until, held_dofs
from fiberfe.model.description import Description
from fiberfe.model.members import CABLE_LENGTH_KEYS

MAX_NODES = 500_000
MAX_ELEMENTS = 1_000_000
_KEYS_OF_ONE_ANALYSIS = {
    "collapse": ("until", "after", "unload", "hold_points", "protocol", "follow_snap"),
    "transient": (
        "duration",
        "history",
        "ground",
        "ground_scale",
        "damping",
        "gusts",
        "downburst",
        "remove_bolts",
        "broken",
        "frames",
    ),
}


def check_references(model: Description) -> None:
    """Raise a ModelError that names the first faulty entity."""
    if len(model.nodes) > MAX_NODES:
        raise ModelError(f"nodes: {len(model.nodes)} is more than the limit of {MAX_NODES}")
    for reserved in ("pin", "rigid"):
        if reserved in model.joints:
            raise ModelError(f"joint '{reserved}': this name is built in; choose another")
    for name, member in model.members.items():
        require(f"member '{name}'", "node", member.nodes, model.nodes)
        kind = member.type if "type" in member.model_fields_set else model.defaults.type
        for key in (*CABLE_LENGTH_KEYS, "breaking_strength"):
            if getattr(member, key) and kind != "cable":
                raise ModelError(f"member '{name}': {key} is for cables, and this is a {kind}; set type = \"cable\"")
    _check_links_and_springs(model)
    require("supports", "node", model.supports, model.nodes)
    for name, rope in model.ropes.items():
        require(f"rope '{name}'", "node", [rope.node], model.nodes)
    for name, load_set in model.load_sets.items():
        require(f"load set '{name}'", "rope", load_set.ropes, model.ropes)
    for name, case in model.cases.items():
        _check_case(model, name, case)


def require(owner: str, kind: str, names: Iterable[str], known: Collection[str]) -> None:
    """Refuse the first of `names` that is not known."""
    for name in names:
        if name not in known:
            raise ModelError(f"{owner}: there is no {kind} '{name}'{suggestion(name, known)}")


def _check_links_and_springs(model: Description) -> None:
    for name, link in model.links.items():
        require(f"link '{name}'", "node", link.nodes, model.nodes)
        if len(set(link.nodes)) < 2:
            raise ModelError(f"link '{name}': joins node '{link.nodes[0]}' to itself")
    for name, spring in model.springs.items():
        require(f"spring '{name}'", "node", spring.nodes, model.nodes)
        first, second = spring.nodes
        if first == second:
            raise ModelError(f"spring '{name}': joins node '{first}' to itself")


def _check_keys_of_the_analysis(owner: str, case: Case) -> None:
    kind, has_inertia = case.analysis, case.analysis == "transient" or case.follow_snap
    given = {key for key in case.model_fields_set if getattr(case, key) != Case.model_fields[key].default}
    if given & {"masses", "mass_sets"} and kind != "modal" and not has_inertia:
        raise ModelError(
            f"{owner}: masses are for modal analyses or transient ones, and this one is {kind}; they are not loads"
        )
    if kind == "transient" and case.until and case.until == Until(plastic_strain=case.until.plastic_strain):
        given.remove("until")
    if case.follow_snap:
        given.discard("damping")
    for analysis, keys in _KEYS_OF_ONE_ANALYSIS.items():
        for key in keys if kind != analysis else ():
            if key in given and getattr(case, key) != ():
                raise ModelError(f"{owner}: {key} is for {analysis} analyses, and this one is {kind}")
    if case.follow_snap and (case.protocol or case.after):
        raise ModelError(f"{owner}: follow_snap is for a case with no protocol, which follows no other")


def _check_case(model: Description, name: str, case: Case) -> None:
    owner = f"case '{name}'"
    watched = [target.node for target in (case.until, case.monitor, case.protocol) if target and target.node]
    require(owner, "node", [*case.loads, *case.displacements, *case.masses, *case.broken, *watched], model.nodes)
    require(owner, "rope", case.ropes, model.ropes)
    require(owner, "load set", [*case.sets, *case.constant, *case.mass_sets], model.load_sets)
    _check_keys_of_the_analysis(owner, case)
    for node, movement in case.displacements.items():
        for dof in movement:
            if DOFS.index(dof) not in held_dofs(model.supports.get(node, ())):
                raise ModelError(f"{owner}: node '{node}' is given a displacement in {dof}, but has no support there")
    if case.after is not None:
        earlier = list(model.cases)[: list(model.cases).index(name)]
        require(owner, "earlier case", [case.after], earlier)
        if model.cases[case.after].analysis != "collapse":
            raise ModelError(f"{owner}: it can only follow a collapse analysis, and '{case.after}' is not one")
