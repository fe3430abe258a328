"""Turn away requests that are too large, or addressed to another host."""

import ipaddress
from collections.abc import Collection
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

LONGEST_ADDRESS = 8192


class Guard:
    """Checking the Host header stops a page elsewhere from reading this server by DNS rebinding."""

    def __init__(self, app: ASGIApp, host_names: Collection[str], any_address: bool) -> None:
        self._app, self._host_names, self._any_address = app, host_names, any_address

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._refusal(scope) if scope["type"] == "http" else None
        app = JSONResponse({"detail": refusal[1]}, refusal[0]) if refusal else self._app
        await app(scope, receive, send)

    def _refusal(self, scope: Scope) -> tuple[int, str] | None:
        headers = Headers(scope=scope)
        if not self._is_ours(headers.get("host", "")):
            return (
                400,
                "The Host header does not name this server. Use the address that it printed.",
            )
        if len(scope["path"]) + len(scope["query_string"]) > LONGEST_ADDRESS:
            return (
                414,
                f"The address is over {LONGEST_ADDRESS:,} characters. Use fewer stops or edits.",
            )
        if headers.get("content-length", "0") != "0" or "transfer-encoding" in headers:
            return 413, "This API takes no request body. Put the trip in the query string."
        return None

    def _is_ours(self, header: str) -> bool:
        try:
            host = urlsplit(f"//{header}").hostname or ""
            return (
                host in self._host_names
                or ipaddress.ip_address(host).is_loopback
                or self._any_address
            )
        except ValueError:
            return False
