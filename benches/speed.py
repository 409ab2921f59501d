#!/usr/bin/env python3
"""Time `callscope calls` beside tshark and sngrep, and again on ten times as much.

usage: speed.py RELEASE-BINARY [FOLDER]

The captures take 3 GB. In FOLDER they are kept, and those that are already there are used as they are.
"""
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from common import WORKLOADS, Run, Workload, capture_of, run

ROUNDS = 9


def seconds(runs: list[Run]) -> float:
    return statistics.median(result.seconds for result in runs)


def peak_mb(runs: list[Run]) -> float:
    return max(result.peak_mb for result in runs)


def measure(binary: str, workload: Workload, folder: Path) -> None:
    small, large = (capture_of(binary, workload, scale, folder) for scale in (1, 10))
    commands: dict[str, list[str | Path]] = {
        "callscope": [binary, "calls", small],
        "tenfold": [binary, "calls", large],
        "tshark": ["tshark", "-n", "-q", "-r", small, "-z", workload.tshark_statistic],
        # With no interface, and room for every dialog.
        "sngrep": ["sngrep", "-N", "-q", "-F", "-r", "-l", str(4 * workload.calls), "-I", small],
    }
    commands = {name: command for name, command in commands.items() if shutil.which(command[0])}
    for path in (small, large):
        run(binary, "summary", path)
    # Taking turns spreads any disturbance over all. sngrep takes long enough to run once.
    results: dict[str, list[Run]] = {name: [] for name in commands}
    for turn in range(ROUNDS):
        for name, command in commands.items():
            results[name] += [run(*command)] if name != "sngrep" or turn == 0 else []
    print(f"{small.name}, {small.stat().st_size / 1e6:.0f} MB")
    own = results["callscope"]
    for name, runs in results.items():
        ratios = f"{seconds(runs) / seconds(own):6.1f} times as long, {peak_mb(runs) / peak_mb(own):4.1f} times the memory"
        print(f"  {name:<10} {seconds(runs):7.3f} s {peak_mb(runs):6.0f} MB {ratios}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as temporary:
        for each in WORKLOADS:
            measure(sys.argv[1], each, Path(sys.argv[2] if len(sys.argv) == 3 else temporary))
