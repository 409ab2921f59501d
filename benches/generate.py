#!/usr/bin/env python3
"""Time `callscope generate` on a mix of scenarios, and check that its memory does not grow with the number of calls.

usage: generate.py RELEASE-BINARY
"""
import re
import sys
import tempfile
from pathlib import Path

from common import run

# Signalling alone, so that every frame is a message.
MIX = ["first-registration:3", "reregistration:3", "callee-rejects:2", "caller-gives-up:1", "no-resources:1"]
CALLS = [10_000, 100_000]
LEAST_MESSAGES_A_SECOND = 200_000
MOST_GROWTH = 1.25


def main(binary: str) -> None:
    peaks_mb, pace = [], 0.0
    with tempfile.TemporaryDirectory() as folder:
        for calls in CALLS:
            result = run(binary, "generate", *MIX, "--calls", str(calls), "--rate", "100", "-o", Path(folder, "mix.pcap"))
            messages = int(re.findall(r"with ([\d,]+) messages", result.stderr)[0].replace(",", ""))
            pace = messages / result.seconds
            peaks_mb.append(result.peak_mb)
            print(
                f"{calls:>7,} calls  {messages:>9,} messages  {pace:>9,.0f} a second  "
                f"{messages / result.cpu_seconds:>9,.0f} a CPU second  {result.peak_mb:5.1f} MB"
            )
    if pace < LEAST_MESSAGES_A_SECOND:
        sys.exit(f"slower than {LEAST_MESSAGES_A_SECOND:,} messages a second")
    if peaks_mb[-1] > MOST_GROWTH * peaks_mb[0]:
        sys.exit("memory grows with the number of calls")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
