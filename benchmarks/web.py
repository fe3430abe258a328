"""`georoute serve` under 16 clients on loopback: throughput, latency, wrong answers and memory."""

import http.client
import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import numpy as np
import psutil

import georoute
from benchmarks.measure import seeded_points, table

CLIENTS, ROUNDS, REQUESTS_PER_CLIENT, TRIPS = 16, 4, 40, 40
_VEHICLES = ("kamaz-43502", "gaz-3309", "grain-truck", "tractor")
Job = tuple[str, float | None]  # a query, and the total that is right; None for no route


def run(extract: Path, folder: Path) -> None:
    jobs, rows = _jobs(extract), []
    command = [sys.executable, "-m", "georoute", "serve", str(extract), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = next(word for word in server.stdout.readline().split() if "://" in word)
            for number in range(1, ROUNDS + 1):
                figures = _round(urlsplit(address).netloc, jobs, number)
                rows.append([number, *figures, psutil.Process(server.pid).memory_info().rss / 1e6])
        finally:
            server.terminate()
    table(["round", "requests/s", "median, ms", "99th, ms", "wrong", "server MB"], rows)


def _jobs(extract: Path) -> list[Job]:
    points, region = seeded_points(extract, 2 * TRIPS), georoute.load_region(extract)
    jobs: list[Job] = []
    for vehicle in _VEHICLES:
        router = georoute.Router(region, vehicle=vehicle)
        for start, end in zip(points[::2], points[1::2], strict=False):
            query = {"from": "{},{}".format(*start), "to": "{},{}".format(*end), "vehicle": vehicle}
            try:
                jobs.append((urlencode(query), round(router.route(start, end).cost.total, 2)))
            except georoute.NoRouteError:
                jobs.append((urlencode(query), None))
    return jobs


def _round(host: str, jobs: list[Job], number: int) -> list[object]:
    def client(seed: int) -> list[tuple[float, bool]]:
        connection, results = http.client.HTTPConnection(host, timeout=120), []
        for index in np.random.default_rng([number, seed]).choice(len(jobs), REQUESTS_PER_CLIENT):
            query, expected = jobs[index]
            start = time.perf_counter()
            connection.request("GET", f"/api/route?{query}")
            response = connection.getresponse()
            body, elapsed = json.loads(response.read()), time.perf_counter() - start
            total = body["routes"]["cheapest"]["cost"]["total"] if response.status == 200 else None
            results.append((elapsed, total != expected or response.status not in (200, 422)))
        connection.close()
        return results

    start = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as pool:
        times, wrong = np.concatenate(list(pool.map(client, range(CLIENTS)))).T
    rate = len(times) / (time.perf_counter() - start)
    return [rate, *np.percentile(times, (50, 99)) * 1000, int(wrong.sum())]
