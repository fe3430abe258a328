import subprocess
import sys

import pytest

# The event that a connection would raise, with no socket behind it.
ATTEMPT = ("socket.connect", None, ("somewhere.invalid", 80))


def test_a_connection_off_loopback_is_refused():
    with pytest.raises(RuntimeError, match="only loopback"):
        sys.audit(*ATTEMPT)


def test_child_processes_are_held_to_loopback_too():
    code = f"import sys; sys.audit(*{ATTEMPT!r})"
    child = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "only loopback" in child.stderr


def test_the_browser_is_held_to_loopback(page):
    page.set_content('<img src="http://somewhere.invalid/x.png">')
    assert page.faults == ["request to somewhere.invalid"]
    page.faults.clear()
