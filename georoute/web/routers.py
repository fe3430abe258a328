"""Keep the few routers that were used last."""

import datetime
import functools
import json
import threading
from typing import Any

from georoute import Region, Router
from georoute.api.for_web import page_facts
from georoute.web.queries import Circumstances

KEPT = 8


class Routers:
    """A router never changes, so requests with different vehicles cannot mix."""

    def __init__(self, region: Region, options: dict[str, Any]) -> None:
        self._region, self._options = region, options
        self._lock = threading.Lock()
        self._cached = functools.lru_cache(maxsize=KEPT)(self._make)
        self._vehicle = page_facts(self.get(Circumstances()))["vehicle"]

    def get(self, query: Circumstances) -> Router:
        options = {key: self._options.get(key) for key in ("vehicle", "load", "date", "wet")}
        if query.vehicle and query.vehicle != self._vehicle:
            options["load"] = None  # The server's load was meant for the server's vehicle.
        asked = query.model_dump(include={*options, "fuel_price"})
        options |= {key: value for key, value in asked.items() if value not in (None, "")}
        options["date"] = str(options["date"] or datetime.date.today())
        with self._lock:  # One at a time, so that a burst of new settings cannot swell memory.
            return self._cached(json.dumps([options, query.rules()]))

    def _make(self, key: str) -> Router:
        options, rules = json.loads(key)
        local = [*(self._options.get("local") or ()), {"rule": rules}]
        return Router(self._region, config=self._options.get("config"), local=local, **options)
