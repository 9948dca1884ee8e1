"""Run a command and measure it. Processor time is used, since it depends less on what else the machine is doing."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]


class Measured(NamedTuple):
    output: str
    seconds: float
    megabytes: float


def measure(command: list[str]) -> Measured:
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(command, stdout=output, cwd=ROOT, env=os.environ | {"PYTHONPATH": str(ROOT)})
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        output.seek(0)
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Measured(output.read(), usage.ru_utime + usage.ru_stime, peak / 1e6)


def tally(path: Path, rule: str, repeats: int = 1) -> Measured:
    """The median run of the whole command."""
    command = [sys.executable, "-m", "pbsense", "tally", str(path), "--rule", rule, "--json"]
    return sorted((measure(command) for _ in range(repeats)), key=lambda run: run.seconds)[repeats // 2]


def report(label: str, ratio: float, target: str, met: bool) -> bool:
    print(f"{label:<58}{ratio:>8.2f}   target {target:<8}{'met' if met else 'MISSED'}", flush=True)
    return met
