"""The local page's server: one document, two kinds of request, and the guards around them.

Any site that the user visits can send requests to a loopback port. The Host check defeats DNS
rebinding, and the Origin and content type checks defeat cross-site posts.
"""

from __future__ import annotations

import json
import re
import sys
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import TCPServer
from typing import Any

from loenda.errors import LoendaError
from loenda.explain import requests
from loenda.explain.page import live_page

_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]{1,5})?")  # any port: it may be forwarded
_JOBS = {"/run": requests.run, "/check": requests.check}


class Server(ThreadingHTTPServer):
    """Listens on loopback only. Port 0 takes a free one. No engine runs longer than `seconds`."""

    def __init__(self, port: int, seconds: float) -> None:
        self.seconds = seconds
        self.page = live_page(requests.setup())
        self.turns = {path: threading.Lock() for path in _JOBS}  # so memory use is bounded too
        super().__init__(("127.0.0.1", port), _Handler)

    def server_bind(self) -> None:
        TCPServer.server_bind(self)  # HTTPServer would also look up a name, which stalls offline

    @property
    def url(self) -> str:
        """The page's address."""
        return f"http://127.0.0.1:{self.server_address[1]}/"

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # a tab closed while it waited
            super().handle_error(request, client_address)


class _Refusal(Exception):
    """Its arguments are a status and a message."""


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 30

    def do_GET(self) -> None:
        try:
            self._check_sender()
            if self.path.partition("?")[0] != "/":
                raise _Refusal(HTTPStatus.NOT_FOUND, "There is only one page, at /.")
        except _Refusal as refusal:
            self._fail(*refusal.args)
        else:
            self._send(HTTPStatus.OK, "text/html", self.server.page)

    def do_POST(self) -> None:
        try:
            self._check_sender()
            if self.path not in _JOBS:
                raise _Refusal(HTTPStatus.NOT_FOUND, "There is no such request.")
            request = self._body()
            with self.server.turns[self.path]:
                reply = _JOBS[self.path](request, self.server.seconds)
        except _Refusal as refusal:
            self._fail(*refusal.args)
        except LoendaError as error:
            self._fail(HTTPStatus.BAD_REQUEST, str(error))
        except Exception as error:
            self._fail(HTTPStatus.INTERNAL_SERVER_ERROR, f"loenda failed: {error!r}")
            raise
        else:
            self._send(HTTPStatus.OK, "application/json", json.dumps(reply))

    def _check_sender(self) -> None:
        host = self.headers.get("Host", "")
        if not _LOOPBACK.fullmatch(host):
            raise _Refusal(HTTPStatus.FORBIDDEN, f"Open the page at {self.server.url}.")
        if self.headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise _Refusal(HTTPStatus.FORBIDDEN, "Requests from other sites are refused.")

    def _body(self) -> dict[str, Any]:
        if self.headers.get_content_type() != "application/json":
            raise _Refusal(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "Send application/json.")
        length = self.headers.get("Content-Length", "")
        if not re.fullmatch("[0-9]{1,18}", length):
            raise _Refusal(HTTPStatus.LENGTH_REQUIRED, "State the Content-Length.")
        if int(length) > requests.MOST_BYTES:
            raise _Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, requests.TOO_LARGE)
        try:
            request = json.loads(self.rfile.read(int(length)))
        except (ValueError, RecursionError, TimeoutError):
            request = None
        if not isinstance(request, dict):
            raise _Refusal(HTTPStatus.BAD_REQUEST, "Send one JSON object.")
        return request

    def _fail(self, status: HTTPStatus, message: str) -> None:
        self._send(status, "application/json", json.dumps({"error": message}))

    def _send(self, status: HTTPStatus, media_type: str, text: str) -> None:
        body = text.encode()
        self.send_response(status)
        self.send_header("Content-Type", f"{media_type}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Cache-Control", "no-store")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.send_header("Content-Security-Policy", "frame-ancestors 'none'")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        """Keep the terminal quiet."""
