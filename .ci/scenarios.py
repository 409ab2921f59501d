#!/usr/bin/env python3
"""Has tshark, a decoder that shares no code with ours, read every built-in scenario.

Usage: scenarios.py PATH-TO-CALLSCOPE
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

FEWEST_SCENARIOS = 28
PROTOCOLS = {"sip", "diameter", "gtpv2", "s1ap", "isup", "camel", "megaco"}
PREFERENCES = ["ip.check_checksum:TRUE", "udp.check_checksum:TRUE", "tcp.check_checksum:TRUE", "sctp.checksum:CRC-32C"]
FAULTS = '_ws.malformed or _ws.expert.severity >= "warning"'


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def tshark(capture: Path, display_filter: str, *fields: str) -> list[str]:
    options = [word for preference in PREFERENCES for word in ("-o", preference)]
    columns = [word for field in fields for word in ("-e", field)]
    return output_of("tshark", "-n", "-r", capture, *options, "-Y", display_filter, "-T", "fields", *columns).splitlines()


def complaints(binary: Path, name: str, capture: Path) -> list[str]:
    output_of(binary, "generate", name, "-o", capture)
    found = [f"frame {line}" for line in tshark(capture, FAULTS, "frame.number", "_ws.expert.message")]
    stacks = [set(line.split(":")) for line in tshark(capture, "frame", "frame.protocols")]
    theirs = sum(1 for stack in stacks if stack & PROTOCOLS)
    ours = json.loads(output_of(binary, "summary", capture, "--format", "jsonl"))["messages"]
    if theirs != ours:
        found.append(f"tshark finds {theirs} messages, and Callscope {ours}")
    if unknown := sum(1 for stack in stacks if not stack & (PROTOCOLS | {"rtp"})):
        found.append(f"tshark knows {unknown} frames as neither signalling nor media")
    return found


def main() -> int:
    binary = Path(sys.argv[1]).resolve()
    names = [line.split()[0] for line in output_of(binary, "generate", "--list").splitlines()]
    failures = [] if len(names) >= FEWEST_SCENARIOS else [f"only {len(names)} scenarios are listed"]
    with tempfile.TemporaryDirectory() as folder:
        for place, name in enumerate(names):
            capture = Path(folder, name).with_suffix(".pcapng" if place % 2 else ".pcap")
            failures += [f"{name}: {complaint}" for complaint in complaints(binary, name, capture)]
    print("\n".join(failures) or f"tshark read {len(names)} scenarios with no complaint.")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
