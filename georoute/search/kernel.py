"""The main loop: A* over labels of money and minutes."""

from typing import Any

from georoute._compiled import inline, long_kernel
from georoute.search import heap
from georoute.search.arrays import FOUND, LABELS, NONE, QUEUED, STAMP, Search
from georoute.search.bounds import aim
from georoute.search.labels import draft, offer

DONE, PAUSED, FULL = range(3)


@long_kernel
def advance(search: Search, budget: int) -> int:
    """Settle up to `budget` labels. After PAUSED, or FULL and more room, call it again."""
    memory, stops = search.memory, search.stops
    if memory.tally[LABELS] == 0:
        _begin(search)
    most_new_labels = search.graph.max_degree + 2 * len(stops) + 2
    for _ in range(budget):
        if memory.tally[QUEUED] == 0:
            return DONE
        if memory.tally[LABELS] + most_new_labels >= len(memory.labels):
            return FULL
        index = heap.pop(memory.heap_key, memory.heap_item, memory.tally[QUEUED])
        memory.tally[QUEUED] -= 1
        label = memory.labels[index]
        if label.stop == NONE:
            if not label.beaten:
                _go_on(search, index)
        elif label.stop == 0 or not (search.mode.fan or label.stop == len(stops) - 1):
            _depart(search, index)
        elif stops[label.stop].found == NONE:
            # Keys never overstate a trip's total, so the first to arrive is the cheapest.
            stops[label.stop].found = index
            memory.tally[FOUND] += 1
            if not search.mode.fan or memory.tally[FOUND] == len(stops) - 1:
                return DONE
    return PAUSED


@inline
def _begin(search: Search) -> None:
    """Mark the vertices that lead to stops, and queue a label at the first stop."""
    memory, stops = search.memory, search.stops
    memory.tally[STAMP] += 1
    for door in range(2 * len(stops)):
        stop = stops[door // 2]
        stop.found = NONE
        vertex = outward = stop.head if door % 2 else stop.tail
        while outward != NONE and memory.wanted[outward] != memory.tally[STAMP]:
            memory.wanted[outward], memory.first_door[outward] = memory.tally[STAMP], NONE
            outward = search.graph.spur_parent[outward]
        if stop.edge != NONE or door % 2 == 0:
            memory.next_door[door], memory.first_door[vertex] = memory.first_door[vertex], door
    if not search.mode.fan:
        aim(search.bounds, stops)
    root = memory.labels[0]
    root.money, root.minutes, root.steps, root.stop, root.state = 0.0, 0.0, 0, 0, stops[0].tail
    root.parent, root.first_link, root.link, root.slot = NONE, NONE, NONE, NONE
    memory.heap_key[0], memory.heap_item[0] = 0.0, 0
    memory.tally[LABELS], memory.tally[QUEUED], memory.tally[FOUND] = 1, 1, 0


@inline
def _go_on(search: Search, index: int) -> None:
    """Extend a label at a vertex along each link, and to any stop at or beside the vertex."""
    graph, label = search.graph, search.memory.labels[index]
    vertex = graph.vertex[label.state]
    back = NONE if label.may_turn else graph.links[label.link].arc ^ 1
    near_a_stop = not search.mode.everywhere and _is_wanted(search, vertex)
    if near_a_stop:
        _arrive(search, index, vertex, NONE, 0.0, False)
    for link in range(graph.first_link[label.state], graph.first_link[label.state + 1]):
        if graph.links[link].arc == back:
            continue
        if near_a_stop:
            _arrive(search, index, vertex, link, 0.0, True)
        if not graph.links[link].into_spur or _is_wanted(search, graph.links[link].vertex):
            _travel(search, index, link, 0.0, True)


@inline
def _depart(search: Search, index: int) -> None:
    """Leave a stop in any direction. Going straight on, turn rules that had begun still hold."""
    graph, label = search.graph, search.memory.labels[index]
    stop = search.stops[label.stop]
    if stop.edge == NONE:
        child = draft(search, index)
        child.link, child.may_turn = NONE, True
        offer(search, child)
        return
    for side in range(2):
        arc = 2 * stop.edge + side
        straight_on = label.link != NONE and graph.links[label.link].arc == arc
        link = label.link if straight_on else graph.arc_link[arc]
        begin = 1 - stop.fraction if side else stop.fraction
        _arrive(search, index, stop.head if side else stop.tail, link, begin, label.link == NONE)
        _travel(search, index, link, begin, label.link == NONE)


@inline
def _travel(search: Search, index: int, link: int, begin: float, entering: bool) -> None:
    """Offer a label at the end of a link, or of the run of links with no choice that it starts."""
    graph, origin, child = search.graph, search.memory.labels[index], draft(search, index)
    if not _drive(search, child, link, 1 - begin, entering):
        return
    child.first_link = link
    while graph.links[link].onward != NONE and not _is_wanted(search, graph.links[link].vertex):
        link = graph.links[link].onward
        if not _drive(search, child, link, 1.0, True):
            return
    # Turning round never pays, except to shake off a turn rule. A search that is not careful
    # allows that, and its caller looks whether the answer did it.
    remembers = origin.stop != NONE or origin.state != graph.vertex[origin.state]
    child.may_turn = remembers and not search.mode.careful
    offer(search, child)


@inline
def _arrive(
    search: Search, index: int, vertex: int, link: int, begin: float, entering: bool
) -> None:
    """Offer a label at each due stop on `link` from `begin` on; with no link, at `vertex`."""
    arc = NONE if link == NONE else search.graph.links[link].arc
    door = search.memory.first_door[vertex]
    while door != NONE:
        stop, side = search.stops[door // 2], door % 2
        share = (1 - stop.fraction if side else stop.fraction) - begin
        if (NONE if stop.edge == NONE else 2 * stop.edge + side) == arc and share >= 0:
            child = draft(search, index)
            child.stop = door // 2
            is_due = child.stop > 0 if search.mode.fan else child.stop == child.leg + 1
            if is_due and (share == 0 or _drive(search, child, link, share, entering)):
                child.first_link = NONE if share == 0 else link
                offer(search, child)
        door = search.memory.next_door[door]


@inline
def _drive(search: Search, label: Any, link: int, share: float, entering: bool) -> bool:
    """Move a draft along a share of a link, if the link is open to it."""
    weights = search.weights
    open_from_now = weights.phases[link] >> label.phase
    if open_from_now == 0:
        return False
    while open_from_now & 1 == 0:
        open_from_now >>= 1
        label.phase += 1
    money, minutes = weights.money[link], weights.minutes[link]
    if share < 1 or not entering:
        entry = search.graph.links[link].entry
        fee, wait = weights.entry_money[entry], weights.entry_minutes[entry]
        money = (money - fee) * share + fee * entering
        minutes = (minutes - wait) * share + wait * entering
    label.money += money
    label.minutes += minutes
    label.state, label.link = search.graph.links[link].head, link
    label.steps += 1
    return True


@inline
def _is_wanted(search: Search, vertex: int) -> bool:
    return search.mode.everywhere or search.memory.wanted[vertex] == search.memory.tally[STAMP]
