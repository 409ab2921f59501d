#!/usr/bin/env python3
"""Time `callscope calls` beside tshark on one capture, and report the peak memory of each.

usage: compare.py BINARY CAPTURE {sip,stat|rtp,streams} [RUNS]
"""
import os
import statistics
import subprocess
import sys
import time
from typing import NamedTuple


class Run(NamedTuple):
    seconds: float
    peak_mb: float


def run(command: list[str]) -> Run:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} failed")
    return Run(time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6)


def main(binary: str, capture: str, statistic: str, runs: str = "5") -> None:
    commands = {
        "callscope": [binary, "calls", capture, "--format", "jsonl"],
        "tshark": ["tshark", "-n", "-q", "-r", capture, "-z", statistic],
    }
    # Taking turns spreads any disturbance over both.
    rounds = [{name: run(command) for name, command in commands.items()} for _ in range(int(runs))]
    medians = {name: statistics.median(results[name].seconds for results in rounds) for name in commands}
    for name, seconds in medians.items():
        print(f"{name:<10} {seconds:7.3f} s {max(results[name].peak_mb for results in rounds):7.0f} MB")
    print(f"{medians['tshark'] / medians['callscope']:.1f} times as fast")


if __name__ == "__main__":
    if len(sys.argv) not in (4, 5):
        sys.exit(__doc__)
    main(*sys.argv[1:])
