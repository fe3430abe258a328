"""No thread waits for another thread's search. A search is held open while a second one runs."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import georoute
from georoute.routing import prepared
from georoute.search.engine import Engine

PATIENCE_S = 60  # Only a failing test waits this long.


@contextmanager
def stalled(monkeypatch, owner, name, work):
    """Run `work` in a thread that stops in its first call of `owner.name` until the block ends."""
    entered, release, original = threading.Event(), threading.Event(), getattr(owner, name)

    def stop_once(*arguments, **options):
        if not entered.is_set():
            entered.set()
            release.wait()
        return original(*arguments, **options)

    monkeypatch.setattr(owner, name, stop_once)
    with ThreadPoolExecutor(2) as pool:
        slow = pool.submit(work)
        try:
            assert entered.wait(PATIENCE_S)
            yield pool
        finally:
            release.set()
        slow.result()


def test_one_trips_shortest_route_does_not_wait_for_anothers(fork, monkeypatch):
    roads = fork()
    router = roads.router()
    slow, quick = (router.compare(roads.at("S"), roads.at(end)) for end in "ZA")
    with stalled(monkeypatch, Engine, "through_stops", lambda: slow.shortest) as pool:
        assert pool.submit(lambda: quick.shortest.km).result(PATIENCE_S) == quick.cheapest.km


def test_a_router_does_not_wait_while_other_local_rules_are_prepared(fork, cache, monkeypatch):
    roads = fork()
    region, edits = georoute.load_region(roads.file()), {"rule": {"ways": 1, "category": "V"}}

    def km(**options):
        return georoute.Router(region, **options).route(roads.at("S"), roads.at("Z")).km

    usual = km()
    with stalled(monkeypatch, prepared, "measure_landmarks", lambda: km(local=edits)) as pool:
        assert pool.submit(km).result(PATIENCE_S) == usual
