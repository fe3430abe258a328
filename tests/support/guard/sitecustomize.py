"""Refuse any connection that leaves this machine. Child processes load this through PYTHONPATH."""

import ipaddress
import sys


def _is_loopback(host):
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host in ("localhost", None)


def _check(event, arguments):
    if event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    else:
        return
    if not _is_loopback(host):
        raise RuntimeError(f"Tests may reach only loopback, not {host}")


sys.addaudithook(_check)
