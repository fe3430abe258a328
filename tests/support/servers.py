"""Servers on loopback for the tests to talk to."""

import os
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import unquote_plus

CUT = "cut"


class ScriptedServer:
    """Gives `replies` of (status, body) in turn, and the last one for ever."""

    def __init__(self):
        self.replies, self.requests, self.agents = [], [], []
        script = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
                script.requests.append(unquote_plus(f"{self.path} {body}"))
                script.agents.append(self.headers["User-Agent"])
                status, text = script.replies.pop(0) if script.replies[1:] else script.replies[0]
                content = text.encode() if isinstance(text, str) else text
                self.send_response(200 if status == CUT else status)
                self.send_header("Content-Length", str(len(content)))
                self.end_headers()
                self.wfile.write(content[: len(content) // 2] if status == CUT else content)

            do_GET = do_POST

            def log_message(self, *_):
                pass

        self._server = HTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


@contextmanager
def started_server(*arguments, **variables):
    """Run `georoute serve`, and yield its process and its address."""
    command = [sys.executable, "-m", "georoute", "serve", *map(str, arguments), "--port", "0"]
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            yield process, next(word for word in process.stdout.readline().split() if "://" in word)
        finally:
            process.terminate()


@contextmanager
def serving(*arguments, **variables):
    with started_server(*arguments, **variables) as (_, address):
        yield address
