#!/usr/bin/env python3
"""Time `callscope generate` on a mix of scenarios, and check that its memory does not grow with the number of calls.

usage: generate.py RELEASE-BINARY
"""
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

# Signalling alone, so that every frame is a message.
MIX = ["first-registration:3", "reregistration:3", "callee-rejects:2", "caller-gives-up:1", "no-resources:1"]
CALLS = [10_000, 100_000]
LEAST_MESSAGES_A_SECOND = 200_000
MOST_GROWTH = 1.25


class Run(NamedTuple):
    messages: int
    seconds: float
    cpu_seconds: float
    peak_mb: float


def run(binary: str, calls: int, output: Path) -> Run:
    command = [binary, "generate", *MIX, "--calls", str(calls), "--rate", "100", "-o", str(output)]
    start = time.perf_counter()
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    report = process.stderr.read() if process.stderr else ""
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    messages = re.search(r"with ([\d,]+) messages", report)
    if status != 0 or not messages:
        sys.exit(f"generate failed: {report}")
    return Run(int(messages[1].replace(",", "")), seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def main(binary: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        runs = [run(binary, calls, Path(folder, "mix.pcap")) for calls in CALLS]
    for calls, result in zip(CALLS, runs):
        print(
            f"{calls:>7,} calls  {result.messages:>9,} messages  {result.messages / result.seconds:>9,.0f} a second  "
            f"{result.messages / result.cpu_seconds:>9,.0f} a CPU second  {result.peak_mb:5.1f} MB"
        )
    if runs[-1].messages / runs[-1].seconds < LEAST_MESSAGES_A_SECOND:
        sys.exit(f"slower than {LEAST_MESSAGES_A_SECOND:,} messages a second")
    if runs[-1].peak_mb > MOST_GROWTH * runs[0].peak_mb:
        sys.exit("memory grows with the number of calls")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
