"""Sends prepared requests over loopback. It shares the cores with the server, so it does as little as it can."""

import re
import selectors
import socket
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from tests.live.processes import HOST, Process
from tests.live.visitors import FORM, Visitor

CONNECTIONS = 16
MOST_SECONDS = 30
LENGTH = re.compile(rb"content-length: (\d+)", re.IGNORECASE)


def prepared(visitor: Visitor, path: str, fields: dict | None = None, headers: dict | None = None) -> bytes:
    """A GET; or, with `fields`, a POST with the visitor's CSRF token."""
    body = "" if fields is None else visitor.form(fields)
    all_headers = visitor.headers() | (FORM | {"Content-Length": len(body)} if body else {}) | (headers or {})
    head = "".join(f"{name}: {value}\r\n" for name, value in all_headers.items())
    return f"{'POST' if body else 'GET'} {path} HTTP/1.1\r\n{head}\r\n{body}".encode()


@dataclass
class Run:
    seconds: float = 0
    web_seconds: float = 0  # processor time of the web processes
    waits: list[float] = field(default_factory=list)

    @property
    def rate(self) -> float:
        return len(self.waits) / self.seconds


@dataclass
class _Exchange:
    sent_at: float
    received: bytearray = field(default_factory=bytearray)

    @property
    def is_complete(self) -> bool:
        head_ends = self.received.find(b"\r\n\r\n")
        if head_ends < 0:
            return False
        if length := LENGTH.search(self.received, 0, head_ends):
            return len(self.received) >= head_ends + 4 + int(length[1])
        return self.received.endswith(b"0\r\n\r\n")


def drive(web: Process, requests: Iterable[bytes], proof: bytes) -> Run:
    """Keep CONNECTIONS requests in flight until they or the time run out. Each answer must hold `proof`."""
    run, remaining, selector = Run(), iter(requests), selectors.DefaultSelector()
    used_before, started = _processor_seconds(web), time.perf_counter()

    def send_next(connection: socket.socket) -> None:
        request = next(remaining, None) if time.perf_counter() < started + MOST_SECONDS else None
        if request is None:
            connection.close()
            return
        selector.register(connection, selectors.EVENT_READ, _Exchange(time.perf_counter()))
        connection.sendall(request)

    for _ in range(CONNECTIONS):
        send_next(socket.create_connection((HOST, web.port)))
    while selector.get_map():
        if not (ready := selector.select(MOST_SECONDS)):
            raise TimeoutError("The server stopped answering.")
        for key, _ in ready:
            if not (part := key.fileobj.recv(2**20)):
                raise ConnectionError("The server closed a connection.")
            key.data.received += part
            if key.data.is_complete:
                if (
                    not key.data.received.startswith((b"HTTP/1.1 200", b"HTTP/1.1 302"))
                    or proof not in key.data.received
                ):
                    raise ValueError(f"A wrong answer: {bytes(key.data.received[:300])!r}")
                run.waits.append(time.perf_counter() - key.data.sent_at)
                selector.unregister(key.fileobj)
                send_next(key.fileobj)
    run.seconds, run.web_seconds = time.perf_counter() - started, _processor_seconds(web) - used_before
    return run


def _processor_seconds(web: Process) -> float:
    """From Linux's /proc."""
    threads = (file for child in web.children() for file in Path(f"/proc/{child}/task").glob("*/schedstat"))
    return sum(int(file.read_text().split()[0]) for file in threads) / 1e9
