#!/usr/bin/env python3
"""Record pbx-legs.pcap: six calls through a PBX that leaves no trace of one leg in the other."""

import secrets
import shutil
import time
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import check
from record import DEPOT, DESK, HERE, SALES, Phone, running, sipp, tcpdump, wait_for_sip, wait_for_text

PBX = Phone("Attendant", "+12025550199", "example.net", "127.0.5.1", 30000)
EXTENSIONS = Phone("Extensions", "extensions", "example.net", "127.0.6.1", 40000)
MESSAGES_PER_LEG = 7

# The second at which each call begins, its caller and number, and when the PBX rings the extension.
CALLS = [
    (0.0, DESK, "+12025550142", 2.6),
    (1.5, SALES, "+12025550143", 4.4),
    (3.5, DEPOT, "+12025550177", 6.0),
    (9.0, SALES, "+12025550142", 12.1),
    (10.5, DEPOT, "+12025550143", 13.2),
    (13.0, DESK, "+12025550177", 15.8),
]


def call(caller: Phone, port: int, number: str, target: Phone) -> list[str]:
    caller = replace(caller, rtp_port=caller.rtp_port + 2 * (port - 5060))
    command = sipp("caller", caller, peer=f"{number}@{target.domain}", peer_name=target.name)
    command += ["-p", str(port), "-cid_str", f"{secrets.token_hex(8)}@{caller.domain}"]
    return [*command, f"{target.ip}:5060"]


def record(work: Path) -> Path:
    legs = []
    for place, (start, caller, number, onward) in enumerate(CALLS):
        legs.append((start, call(caller, 5062 + place, number, PBX)))
        legs.append((onward, call(PBX, 5062 + place, number[-4:], EXTENSIONS)))
    with ExitStack() as stack:
        stack.enter_context(running(tcpdump([p.ip for p in (DESK, SALES, DEPOT, PBX, EXTENSIONS)]), work))
        wait_for_text(work / "tcpdump.log", "listening on")
        phones = []
        for callee, talk_ms in ((PBX, 8000), (EXTENSIONS, 5000)):
            command = [*sipp("callee-answers", callee), "-m", str(len(CALLS)), "-d", str(talk_ms)]
            phones.append(stack.enter_context(running(command, work)))
            wait_for_sip(callee.ip)
        began = time.monotonic()
        for start, command in sorted(legs):
            time.sleep(max(0.0, began + start - time.monotonic()))
            phones.append(stack.enter_context(running(command, work)))
        if any(phone.wait(timeout=20) for phone in phones):
            raise RuntimeError("a SIPp scenario failed")
        time.sleep(1)  # let any stray retransmission show up
    return work / "out.pcap"


if __name__ == "__main__":
    with TemporaryDirectory() as directory:
        capture = record(Path(directory))
        check.signalling(capture, 2 * len(CALLS) * MESSAGES_PER_LEG)
        shutil.copyfile(capture, HERE.parent / "pbx-legs.pcap")
