"""Choose landmarks, and measure the distance from each to every vertex."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from georoute._compiled import long_kernel
from georoute.search import heap
from georoute.search.arrays import LANDMARKS, Graph
from georoute.search.components import components, greatest_of_each

_UNITS = 2**30


def measure_landmarks(
    graph: Graph, ends: np.ndarray, metrics: Sequence[np.ndarray], advance: Callable[[int], None]
) -> tuple[np.ndarray, np.ndarray]:
    """Give the table of distances, and the size of its unit in each metric.

    `metrics` weigh the edges. Every edge is taken as open both ways, so the bounds hold under any
    rules. Each landmark is one vertex in every component, the farthest from the earlier ones.
    """
    vertices, plain = len(graph.spur_parent), graph.links[: len(graph.arc_link)]
    heads = np.ascontiguousarray(plain["vertex"])
    weights = [metric[plain["arc"] // 2] for metric in metrics]
    component = components(ends[:, 0], ends[:, 1], vertices)
    table = np.empty((len(metrics) * LANDMARKS, vertices), dtype=np.int32)

    def distances(sources: np.ndarray, metric: int) -> np.ndarray:
        found, room = np.full(vertices, np.inf), len(heads) + len(sources)
        queue = np.empty(room), np.empty(room, dtype=np.int32)
        _dijkstra(graph.first_link, heads, weights[metric], sources, found, *queue)
        return found

    def record(sources: np.ndarray, metric: int, landmark: int) -> np.ndarray:
        table[metric * LANDMARKS + landmark] = distances(sources, metric) / units[metric]
        return table[metric * LANDMARKS + landmark]

    anywhere = greatest_of_each(component, np.zeros(vertices))
    probes = [distances(anywhere, metric) for metric in range(len(metrics))]
    units = np.array([2 * probe.max() / _UNITS or 1.0 for probe in probes])
    remoteness, pending = probes[-1], []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for landmark in range(LANDMARKS):
            sources = greatest_of_each(component, remoteness)
            pending += [pool.submit(record, sources, m, landmark) for m in range(len(metrics) - 1)]
            found = record(sources, len(metrics) - 1, landmark).astype(np.float64)
            remoteness = np.minimum(remoteness, found) if landmark else found
            advance(1)
    for task in pending:
        task.result()
    return np.ascontiguousarray(table.T), units


@long_kernel
def _dijkstra(
    first_link: np.ndarray,
    heads: np.ndarray,
    weights: np.ndarray,
    sources: np.ndarray,
    distance: np.ndarray,
    keys: np.ndarray,
    items: np.ndarray,
) -> None:
    size = 0
    for source in sources:
        distance[source] = 0.0
        heap.push(keys, items, size, 0.0, source)
        size += 1
    while size:
        key, vertex = keys[0], heap.pop(keys, items, size)
        size -= 1
        if key > distance[vertex]:
            continue
        for link in range(first_link[vertex], first_link[vertex + 1]):
            if key + weights[link] < distance[heads[link]]:
                distance[heads[link]] = key + weights[link]
                heap.push(keys, items, size, key + weights[link], heads[link])
                size += 1
