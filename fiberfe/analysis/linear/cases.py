"""Linear, buckling and modal analyses."""

from dataclasses import replace
from typing import Any

from fiberfe.analysis.linear.alterations import Altered
from fiberfe.analysis.linear.buckling import buckling_fields
from fiberfe.analysis.linear.modal import modal_fields, with_vibrating_cables
from fiberfe.analysis.results.cautions import assumptions, left_a_mechanism
from fiberfe.analysis.results.outcome import recorded_result
from fiberfe.analysis.results.recorder import Recorder
from fiberfe.analysis.results.result import CaseResult
from fiberfe.analysis.system.assembly import Assembly, Configuration
from fiberfe.analysis.system.loads import Loads, case_loads
from fiberfe.analysis.system.mechanisms import IdleSpins, check_stability
from fiberfe.analysis.system.remains import Remains
from fiberfe.structure.sequence import alterations_of


def linear_result(
    assembly: Assembly, idle: IdleSpins, remains: Remains, name: str, given: tuple[Loads, Loads]
) -> CaseResult:
    """`given` are the constant and the growing loads. If a removal leaves a mechanism, it has only the state before."""
    structure = assembly.mesh.structure
    case, steps = structure.cases[name], alterations_of(structure, name)
    model = Altered(assembly, idle, remains, steps)
    constant, growing = model.carried(*given)
    plain = model.first, constant.plus(1.0, growing)
    if case.analysis == "modal" and not model.mechanism and (finer := with_vibrating_cables(*plain)):
        model = Altered(assembly := finer, check_stability(finer), remains, steps)
        constant, growing = model.carried(*case_loads(finer, case))
    first = model.first
    first.factor()
    totals = [constant] if model.mechanism else [constant, constant.plus(1.0, growing)]
    states = [(first.solve(loads), loads) for loads in totals]
    found: dict[str, Any] = {"iterations": 1 if first.is_linear else first.iterations}
    if model.mechanism:
        found |= left_a_mechanism(model.mechanism, steps[-1].changes.removed)
    elif case.analysis == "buckling":
        found |= buckling_fields(first, constant, growing, case.modes)
    elif case.analysis == "modal":
        found |= modal_fields(first, states[1], case, plain)
    elif first.cables_turn:
        first.refuse_unsteady(*states[1])
    recorder, work = Recorder(assembly), float(growing.vector(assembly.rest) @ (states[-1][0] - states[0][0])) / 2
    for factor, (displacements, loads) in enumerate(states):
        at = Configuration(displacements, assembly.rest.rotations)
        reactions = first.respond(displacements, loads) - loads.vector(assembly.rest)
        recorder.record(float(factor), at, reactions * assembly.mesh.held, loads, factor * work, linear=True)
    result = recorded_result(name, case, recorder, recorder.section_forces(assembly.rest, loads))
    for field in {"buckling_modes", "vibration_modes"} & set(found):
        found[field] = recorder.sags.between_ends(found[field])
    found["assumptions"] = assumptions(assembly.mesh, False) + found.get("assumptions", [])
    return replace(result, **found)
