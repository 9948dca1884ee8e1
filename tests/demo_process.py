"""`pbsense demo` as a real process."""

import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.request import urlopen

ROOT = Path(__file__).resolve().parent.parent
OURS = ("PBSENSE_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL")


@dataclass
class Demo:
    url: str
    printed: str

    @property
    def codes(self):
        return re.findall(r"\b\w{4}(?:-\w{4}){3}\b", self.printed)

    @property
    def passwords(self):
        return dict(re.findall(r"(\w+)@demo\.example +(\S+)", self.printed))

    def get(self, path):
        with urlopen(self.url + path, timeout=30) as response:
            return response.read().decode()


@contextmanager
def running_demo(folder, package=ROOT):
    """Started in `folder`, which gets its data, with PBSense imported from `package`."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = {name: value for name, value in os.environ.items() if not name.startswith(OURS)}
    environment |= {"PYTHONPATH": str(package), "PBSENSE_MAP_TILES": "", "PBSENSE_TICK_SECONDS": "1"}
    output = folder / "output.txt"
    command = [sys.executable, "-m", "pbsense", "demo", "--port", str(port)]
    with output.open("w") as sink:
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=sink, stderr=sink)
    demo = Demo(f"http://127.0.0.1:{port}", "")
    try:
        deadline = time.monotonic() + 180
        while not demo.printed:
            assert process.poll() is None and time.monotonic() < deadline, output.read_text()
            time.sleep(0.2)
            with suppress(OSError):
                demo.get("/")
                demo.printed = output.read_text()
        yield demo
    finally:
        process.terminate()
        process.wait(30)
