"""Send whole truckloads to elevators: first as much grain as possible, then for the most money."""

from typing import Any, NamedTuple

import numpy as np

from georoute.errors import GeorouteError


class Lots(NamedTuple):
    """Loads of one size from one field."""

    field: np.ndarray
    loads: np.ndarray
    tonnes: np.ndarray  # of each load


def cut_into_loads(field_tonnes: np.ndarray, load_t: float) -> Lots:
    """Each field's full loads, and its last part-load if it has one."""
    full = whole_loads(field_tonnes, load_t)
    loads = np.column_stack([full, np.ones(len(full))]).ravel()
    rest = np.round(field_tonnes - full * load_t, 9)
    tonnes = np.column_stack([np.full(len(full), load_t), rest]).ravel()
    real = (loads > 0) & (tonnes > 1e-6)
    return Lots(np.arange(len(full)).repeat(2)[real], loads[real], tonnes[real])


def whole_loads(tonnes: np.ndarray, load_t: float) -> np.ndarray:
    # 13.2 / 4.4 is just under 3 in floating point.
    return np.floor(tonnes / load_t + 1e-9)


def best_allocation(lots: Lots, gain: np.ndarray, room: np.ndarray) -> np.ndarray:
    """Loads from each lot to each elevator.

    `gain` is the money from one load, NaN where there is no route; `room` is in loads. This is a
    transport problem, so its vertices are whole numbers.
    """
    loads = _greedy(lots, np.where(np.isnan(gain), np.inf, -gain), np.full(len(room), np.inf))
    if (loads.sum(axis=0) <= room).all():
        return loads

    from scipy.sparse import csr_array

    lot, elevator = np.nonzero(~np.isnan(gain))
    rows = np.append(lot, len(lots.loads) + elevator)
    limits = np.append(lots.loads, np.minimum(room, lots.loads.sum()))
    columns = np.tile(np.arange(len(lot)), 2)
    matrix = csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(limits), len(lot)))

    # Two linear programs: the first finds how much grain can be placed, and the second the most
    # profitable plan that places that much.
    # Which loads can be placed together is a matroid, so only the order of their sizes matters.
    # Ranks keep the duals whole, and whole duals mark out all the fullest plans with no tolerance.
    rank = np.unique(lots.tonnes, return_inverse=True)[1][lot] + 1.0
    duals = _solve(-rank, A_ub=matrix, b_ub=limits).ineqlin.marginals
    tight, allowed = duals < -0.5, np.abs(rank + matrix.T @ duals) < 0.5
    loads[:] = 0
    if allowed.any():
        matrix = matrix[:, allowed]
        richest = _solve(
            -gain[lot, elevator][allowed],
            A_eq=matrix[tight],
            b_eq=limits[tight],
            A_ub=matrix[~tight],
            b_ub=limits[~tight],
        )
        loads[lot[allowed], elevator[allowed]] = np.round(richest.x)
    return loads


def nearest_first(lots: Lots, km: np.ndarray, room: np.ndarray) -> np.ndarray:
    """Habit: field by field, each load goes to the nearest elevator that still has room."""
    return _greedy(lots, np.where(np.isnan(km), np.inf, km), room)


def _greedy(lots: Lots, dislike: np.ndarray, room: np.ndarray) -> np.ndarray:
    loads, left = np.zeros(dislike.shape), room.tolist()
    choices, usable = np.argsort(dislike, kind="stable"), np.isfinite(dislike).sum(axis=1)
    for lot, waiting in enumerate(lots.loads.tolist()):
        for elevator in choices[lot, : usable[lot]].tolist():
            loads[lot, elevator] = sent = min(waiting, left[elevator])
            left[elevator] -= sent
            if not (waiting := waiting - sent):
                break
    return loads


def _solve(costs: np.ndarray, **constraints: Any) -> Any:
    from scipy.optimize import linprog

    # The interior-point method is several times quicker on thousands of fields than the simplex.
    # HiGHS follows it with a crossover, so the answer is still a vertex.
    result = linprog(costs, **constraints, method="highs-ipm")
    if not result.success or np.abs(result.x - result.x.round()).max() > 1e-3:
        raise GeorouteError(f"The haul plan could not be solved: {result.message}")
    return result
