"""A joint that is linearised short of where Newton's method has carried it.

A sliding bolt has next to no stiffness, so a correction carries it far through the side of its hole. The joint then
searches along its own step for the place where its force has done about the work that was predicted.
"""

import math
from typing import NamedTuple

import numpy as np

from fiberfe._lanes.control import maximum, only_if, repeat, where
from fiberfe._lanes.memory import Argument, Records
from fiberfe._lanes.values import Condition, Number, lane_by_lane, zeros
from fiberfe.elements.joint import Joint, JointResponse, inner_unknowns

Array = np.ndarray
_MOST_TRIALS = 12
_SURPRISE, _LEAST_WORK = 2.0, 1.0
"""A step is taken whole unless its work is so many times what was predicted, and so many N mm more."""
_YIELDS, _NEAR = 0.1, 1.5
"""The search aims this share of the way from the predicted work to the whole, in ratio; and ends within this factor."""
_UPPER = np.triu_indices(6)


class _Search(NamedTuple):
    inner: Array
    reach: Number = 1.0
    low: Number = 0.0
    high: Number = 1.0
    aim: Number = 0.0
    falls_short: Condition = False


def mixed_joint(
    connector: Records, elastic: Condition, motion: Argument, previous: Records, deformations: Array
) -> tuple[Array, Array, Array]:
    """Forces, tangent and strains; those of `Joint.response` where the motion has no `change`."""
    joint, is_bolted = Joint(connector, elastic, motion.probe.is_given), connector.joint.stations > 0
    is_mixed, before, last_tangent = motion.change.is_given & is_bolted, previous.forces, zeros(6, 6)
    start, last_tangent[_UPPER] = where(is_mixed, previous.deformations, deformations), previous.tangent
    last_tangent.T[_UPPER], step = last_tangent[_UPPER], deformations - start
    predicted = step @ last_tangent @ step

    def trial(search: _Search) -> tuple[tuple[JointResponse, _Search], _Search, Condition]:
        reach, found = search.reach, joint.response(start + search.reach * step, search.inner)
        gained = (found.forces - before) @ step
        is_surprised = is_mixed & ~search.falls_short & (gained > _SURPRISE * predicted + _LEAST_WORK)
        least = maximum(predicted, 1e-4 * gained)
        aim = only_if(is_surprised, lambda: least * lane_by_lane(math.pow, gained / least, _YIELDS), search.aim)
        falls_short = search.falls_short | is_surprised
        low, high = where(gained > aim, (search.low, reach), (reach, search.high))
        reach -= (gained - aim) / (step @ found.tangent @ step)
        reach = where((low < reach) & (reach < high), reach, (low + high) / 2)
        is_done = ~falls_short | ((aim / _NEAR < gained) & (gained < aim * _NEAR))
        following = _Search(inner_unknowns(found.state), reach, low, high, aim, falls_short)
        return (found, search._replace(falls_short=falls_short)), following, is_done

    guess = where(is_mixed, previous.inner, inner_unknowns(connector.committed))
    found, search = repeat(trial, _Search(guess), _MOST_TRIALS)
    previous.inner = inner_unknowns(found.state)
    forces, tangent = where(is_bolted, (found.forces, found.tangent), 0.0)
    previous.deformations, previous.forces = start + search.reach * step, forces
    previous.tangent, previous.falls_short, connector.trial = tangent[_UPPER], search.falls_short, found.state
    strains = where(is_bolted, found.strains, np.concatenate([deformations, zeros(4)]))
    return forces + tangent @ ((1 - search.reach) * step), tangent, strains
