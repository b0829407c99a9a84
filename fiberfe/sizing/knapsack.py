"""The multiple-choice knapsack problem, by branch and bound on linear programs.

SciPy's `milp` would solve it, but at times writes to standard output from compiled code, which spoils printed JSON.
"""

from heapq import heappop, heappush
from itertools import count

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

_PENALTY = 100.0
"""Times the cost of the dearest choice, for each unit by which the room is exceeded."""
_MOST_PROGRAMS, _GAP = 300, 1e-4


def one_of_each(
    owners: np.ndarray, costs: np.ndarray, sizes: np.ndarray, room: np.ndarray, barred: np.ndarray
) -> np.ndarray | None:
    """The cheapest columns, one of each owner, whose `sizes` (rows, columns) fit in the `room`; or that come nearest.

    Owners are numbered from 0. `barred` are (choices, columns) flags: not all those of one row may be chosen."""
    groups = int(owners.max()) + 1
    own = [np.flatnonzero(owners == group) for group in range(groups)]
    own = [columns[np.argsort(costs[columns], kind="stable")] for columns in own]
    prices = np.append(costs / max(sum(costs[columns[-1]] for columns in own), 1e-300), _PENALTY)
    within = sparse.csr_array(np.block([[sizes, -np.ones((len(room), 1))], [barred, np.zeros((len(barred), 1))]]))
    most = np.append(room, np.full(len(barred), groups - 1))
    each = sparse.csr_array((np.ones(len(owners)), (owners, np.arange(len(owners)))), (groups, len(prices)))

    def value(chosen: np.ndarray) -> float:
        excess = (sizes[:, chosen].sum(axis=1) - room).max(initial=0.0)
        return np.inf if barred[:, chosen].all(axis=1).any() else prices[chosen].sum() + _PENALTY * excess

    best, least, order = None, np.inf, count()
    waiting = [(0.0, next(order), np.ones(len(owners)))]
    for _ in range(_MOST_PROGRAMS):
        if not waiting or waiting[0][0] >= least * (1 - _GAP):
            break
        is_open = heappop(waiting)[2]
        bounds = np.column_stack([np.zeros(len(prices)), np.append(is_open, np.inf)])
        if (found := linprog(prices, within, most, each, np.ones(groups), bounds)).x is None:
            continue
        used = [columns[found.x[columns] > 1e-6] for columns in own]
        for chosen in np.array([(columns[-1], columns[found.x[columns].argmax()]) for columns in used]).T:
            best, least = (chosen, value(chosen)) if value(chosen) < least else (best, least)
        split = max(range(groups), key=lambda group: (len(used[group]) > 1, np.ptp(prices[used[group]])))
        if len(used[split]) > 1:
            for closed in np.split(own[split], np.flatnonzero(own[split] == used[split][0]) + 1):
                heappush(
                    waiting, (found.fun, next(order), np.where(np.isin(np.arange(len(owners)), closed), 0, is_open))
                )
    return best
