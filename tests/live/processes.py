"""Starting, awaiting and ending processes."""

import os
import signal
import socket
import subprocess
import time
from contextlib import suppress

HOST = "127.0.0.1"
PATIENCE_SECONDS = 90


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting until {what}."
        time.sleep(0.03)
    return result


def free_port():
    with socket.create_server((HOST, 0)) as server:
        return server.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


class Process:
    """It leads a group of its own, so a signal reaches its children and nobody else."""

    def __init__(self, command, log, **options):
        self.log = log
        with log.open("ab") as output:
            self._popen = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, start_new_session=True, **options
            )
        self.pid = self._popen.pid

    @property
    def is_running(self):
        return self._popen.poll() is None

    def wait_until(self, condition, what):
        def holds():
            assert self.is_running, f"The process ended:\n{self.log.read_text()}"
            return condition()

        return wait_until(holds, what)

    def children(self):
        listed = subprocess.run(["ps", "-A", "-o", "pid=,ppid="], capture_output=True, text=True, check=True).stdout
        return [int(pid) for pid, parent in map(str.split, listed.splitlines()) if int(parent) == self.pid]

    def signal_all(self, number):
        if self._popen.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.pid, number)

    def kill(self):
        self.signal_all(signal.SIGKILL)
        self._popen.wait()

    def stop(self, number=signal.SIGTERM):
        self._popen.send_signal(number)
        return self.wait()

    def wait(self):
        return self._popen.wait(PATIENCE_SECONDS)
