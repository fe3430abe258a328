"""Work for the web server's workers that behaves as a plan does only on its worst days."""

import os
import tempfile
import time

from georoute._progress import task


def finish(order, routers):
    yield {"event": "started", "pid": os.getpid()}


def count_for_ever(order, routers):
    yield from finish(order, routers)
    with task("Counting", 10**9) as advance:
        while True:
            advance(1)


def hang(order, routers):
    assert tempfile.mkdtemp().startswith(str(order.folder))
    yield from finish(order, routers)
    time.sleep(600)


def crash(order, routers):
    yield from finish(order, routers)
    os._exit(1)
