#!/usr/bin/env python3
"""Check that hostile captures take time in proportion to their size.

usage: floods.py RELEASE-BINARY
"""
import struct
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from common import one_long_call, packet, run, sip, write_pcap

SIZES = [250_000, 1_000_000]
# Four times as many frames, with room for caches that no longer hold them. Quadratic work would take 16 times as long.
MOST_GROWTH = 8
BEGINNING = b"INVITE sip:b SIP/2.0\r\nContent-Length: 100000\r\n\r\n"


def segment(data: bytes, seq: int, source: int = 1) -> bytes:
    return packet(6, struct.pack("!HHIIHHI", 5060, 5060, seq, 0, 0x5018, 1000, 0) + data, source)


def piece(number: int) -> bytes:
    return packet(132, struct.pack("!HHIIBBHIHHI", 1, 2, number, 0, 0, 2, 80, 1, 0, 0, 0) + bytes(64))


FLOODS: dict[str, Callable[[int], Iterable[bytes]]] = {
    "unfinished fragments": lambda count: (packet(17, bytes(64), 1 + n // 65536, n % 65536, 0x2000) for n in range(count)),
    "unfinished connections": lambda count: (segment(BEGINNING, 1, n) for n in range(count)),
    "one connection with holes": lambda count: (segment(BEGINNING, 100 * n) for n in range(count)),
    "headers that never end": lambda count: (segment(b"a:\r\n" if n % 60000 else BEGINNING[:22], 4 * n + 18 * ((n + 59999) // 60000)) for n in range(count)),
    "unfinished SCTP messages": lambda count: map(piece, range(count)),
    "one call": one_long_call,
    "one Call-ID, many tags": lambda count: (sip("INVITE", 1, n % 2 == 1, n // 2) for n in range(count)),
    "one Call-ID, no answers": lambda count: (sip("INVITE", n, False) for n in range(count)),
    "one message, repeated": lambda count: (sip("INVITE", 1, False) for _ in range(count)),
}


def main(binary: str) -> None:
    too_slow = []
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{size}.pcap") for size in SIZES]
        for name, packets in FLOODS.items():
            for size, path in zip(SIZES, paths):
                write_pcap(path, packets(size), microseconds_apart=5)
            for command in ("calls", "findings"):
                small, large = (run(binary, command, path) for path in paths)
                growth = large.cpu_seconds / small.cpu_seconds
                print(f"{name:<26} {command:<9} {large.seconds:6.2f} s {large.peak_mb:5.0f} MB {growth:5.1f} times", flush=True)
                too_slow += [f"{name} ({command})"] if growth > MOST_GROWTH else []
    if too_slow:
        sys.exit(f"Not linear: {', '.join(too_slow)}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
