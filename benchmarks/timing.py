"""Times a command as a user would see it, with the memory of all its processes."""

import contextlib
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import psutil


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    peak_gb: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s ({self.cpu_seconds:.1f} s CPU), {self.peak_gb:.2f} GB"


def _children_cpu_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def cost_of(*command: object) -> Cost:
    started, cpu_before, peak = time.perf_counter(), _children_cpu_seconds(), 0
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with contextlib.suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
        with contextlib.suppress(psutil.TimeoutExpired):
            if process.wait(0.25):
                break
    if process.wait():
        sys.exit(f"failed: {command}")
    return Cost(time.perf_counter() - started, _children_cpu_seconds() - cpu_before, peak / 1e9)


def command_line(checkout: Path | None = None) -> list[object]:
    """This code's, or that of another checkout, which has its own libraries."""
    return [checkout / ".venv/bin/python" if checkout else sys.executable, "-P", "-m", "spanrisk"]


def spanrisk(command: str, workspace: Path, *arguments: object, checkout: Path | None = None) -> Cost:
    return cost_of(*command_line(checkout), command, "--workspace", workspace, *arguments)
