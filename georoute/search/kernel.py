"""The main loop: multi-criteria A* over labels of money and minutes.

A label is a partial trip. The label with the least lower bound on its total is settled next, and
offers a label along each link. `dominance.offer` keeps those that no other label dominates.
"""

from typing import Any

from georoute._arcs import DIRECTIONS, FORWARD, arc_of, direction_of, edge_of, reverse, seen_from
from georoute._compiled import inline, long_kernel
from georoute.search import heap
from georoute.search.arrays import FOUND, LABELS, NONE, QUEUED, STAMP, Search
from georoute.search.dominance import draft, offer
from georoute.search.landmarks import aim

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
        elif label.stop == 0 or not (search.mode.one_to_many or label.stop == len(stops) - 1):
            _depart(search, index)
        elif stops[label.stop].found == NONE:
            # Keys never overstate a trip's total, so the first to arrive is the cheapest.
            stops[label.stop].found = index
            memory.tally[FOUND] += 1
            if not search.mode.one_to_many or memory.tally[FOUND] == len(stops) - 1:
                return DONE
    return PAUSED


@inline
def _begin(search: Search) -> None:
    """Mark the vertices that lead to stops, and queue a label at the first stop.

    A stop is reached from either end of its edge. Those *stop ends* are numbered like arcs, by the
    stop and the direction in which it is approached, and each vertex has a linked list of its own.
    """
    memory, stops = search.memory, search.stops
    memory.tally[STAMP] += 1
    for stop_end in range(len(DIRECTIONS) * len(stops)):
        stop, direction = stops[edge_of(stop_end)], direction_of(stop_end)
        stop.found = NONE
        vertex = outward = stop.tail if direction == FORWARD else stop.head
        while outward != NONE and memory.wanted[outward] != memory.tally[STAMP]:
            memory.wanted[outward], memory.first_stop_end[outward] = memory.tally[STAMP], NONE
            outward = search.graph.spur_parent[outward]
        if stop.edge != NONE or direction == FORWARD:
            memory.next_stop_end[stop_end], memory.first_stop_end[vertex] = (
                memory.first_stop_end[vertex],
                stop_end,
            )
    if not search.mode.one_to_many:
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
    back = NONE if label.may_turn else reverse(graph.links[label.link].arc)
    near_a_stop = not search.mode.exhaustive and _is_wanted(search, vertex)
    if near_a_stop:
        _arrive(search, index, vertex, NONE)
    for link in range(graph.first_link[label.state], graph.first_link[label.state + 1]):
        if graph.links[link].arc == back:
            continue
        if near_a_stop:
            _arrive(search, index, vertex, link)
        if not graph.links[link].into_spur or _is_wanted(search, graph.links[link].vertex):
            _travel(search, index, link)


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
    for direction in range(len(DIRECTIONS)):
        arc = arc_of(stop.edge, direction)
        straight_on = label.link != NONE and graph.links[label.link].arc == arc
        link = label.link if straight_on else graph.arc_link[arc]
        _arrive(search, index, stop.tail if direction == FORWARD else stop.head, link)
        _travel(search, index, link)


@inline
def _travel(search: Search, index: int, link: int) -> None:
    """Offer a label at the end of a link, or of the chain of links that it starts."""
    graph, origin, child = search.graph, search.memory.labels[index], draft(search, index)
    if not _drive(search, child, link, origin.stop):
        return
    child.first_link = link
    while graph.links[link].onward != NONE and not _is_wanted(search, graph.links[link].vertex):
        link = graph.links[link].onward
        if not _drive(search, child, link, NONE):
            return
    # Turning round never pays, except to shake off a turn rule. A search that is not edge-based
    # allows that, and its caller looks whether the answer did it.
    remembers = origin.stop != NONE or origin.state != graph.vertex[origin.state]
    child.may_turn = remembers and not search.mode.edge_based
    offer(search, child)


@inline
def _arrive(search: Search, index: int, vertex: int, link: int) -> None:
    """Offer a label at each due stop that lies ahead on `link`; with no link, at `vertex`."""
    arc = NONE if link == NONE else search.graph.links[link].arc
    left = search.memory.labels[index].stop
    stop_end = search.memory.first_stop_end[vertex]
    while stop_end != NONE:
        stop, direction = search.stops[edge_of(stop_end)], direction_of(stop_end)
        begin = 0.0 if left == NONE else seen_from(direction, search.stops[left].fraction)
        ahead = seen_from(direction, stop.fraction) - begin
        if (NONE if stop.edge == NONE else arc_of(stop.edge, direction)) == arc and ahead >= 0:
            child = draft(search, index)
            child.stop = edge_of(stop_end)
            is_due = child.stop > 0 if search.mode.one_to_many else child.stop == child.leg + 1
            if is_due and (ahead == 0 or _drive(search, child, link, left)):
                child.first_link = NONE if ahead == 0 else link
                offer(search, child)
        stop_end = search.memory.next_stop_end[stop_end]


@inline
def _drive(search: Search, label: Any, link: int, left: int) -> bool:
    """Move a draft along a link, if the link is open to it.

    It sets out from the stop `left` and ends at its own stop. Where either is NONE, that end is the
    link's own.
    """
    weights = search.weights
    open_from_now = weights.phases[link] >> label.phase
    if open_from_now == 0:
        return False
    while open_from_now & 1 == 0:
        open_from_now >>= 1
        label.phase += 1
    money, minutes = weights.money[link], weights.minutes[link]
    if left != NONE or label.stop != NONE:
        direction = direction_of(search.graph.links[link].arc)
        money_share, minutes_share = 1.0, 1.0
        if label.stop != NONE:
            money_share = search.stops[label.stop].money_before[direction]
            minutes_share = search.stops[label.stop].minutes_before[direction]
        if left != NONE:
            money_share -= search.stops[left].money_before[direction]
            minutes_share -= search.stops[left].minutes_before[direction]
        # The charge on entering is paid whole, but not again after a stop on the way.
        is_entering = left == NONE or label.link == NONE
        entry = search.graph.links[link].entry
        fee, wait = weights.entry_money[entry], weights.entry_minutes[entry]
        money = (money - fee) * money_share + fee * is_entering
        minutes = (minutes - wait) * minutes_share + wait * is_entering
    label.money += money
    label.minutes += minutes
    label.state, label.link = search.graph.links[link].head, link
    label.steps += 1
    return True


@inline
def _is_wanted(search: Search, vertex: int) -> bool:
    return search.mode.exhaustive or search.memory.wanted[vertex] == search.memory.tally[STAMP]
