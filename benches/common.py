"""What the benchmarks share: timed runs, and the captures that they make."""
import os
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_mb: float
    stderr: str


class Workload(NamedTuple):
    name: str
    calls: int
    calls_a_second: int
    tshark_statistic: str


WORKLOADS = [Workload("signalling", 20_000, 100, "sip,stat"), Workload("media", 250, 10, "rtp,streams")]


def run(*command: str | Path) -> Run:
    with tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        errors.seek(0)
        result = Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, errors.read())
    if status != 0:
        sys.exit(f"{command[0]} failed: {result.stderr}")
    return result


def capture_of(binary: str, workload: Workload, scale: int, folder: Path) -> Path:
    """Makes it, unless the folder has one of that name."""
    path = folder / f"{workload.name}-{workload.calls * scale}.pcap"
    if not path.exists():
        scenario = Path(__file__).with_name(f"{workload.name}.scenario")
        run(binary, "generate", scenario, "--calls", str(workload.calls * scale), "--rate", str(workload.calls_a_second), "-o", path)
    return path


def packet(protocol: int, payload: bytes, source: int = 1, ident: int = 0, flags: int = 0, is_reply: bool = False) -> bytes:
    """IPv4 from 10.0.0.0 plus `source` to 192.0.2.1, or back."""
    ends = [0x0A000000 + source, 0xC0000201][:: -1 if is_reply else 1]
    return struct.pack("!BBHHHBBHII", 0x45, 0, 20 + len(payload), ident, flags, 64, protocol, 0, *ends) + payload


def write_pcap(path: Path, packets: Iterable[bytes], microseconds_apart: int) -> None:
    with path.open("wb") as file:
        file.write(struct.pack("<IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, 262144, 101))
        for number, data in enumerate(packets):
            second, microsecond = divmod(number * microseconds_apart, 1_000_000)
            file.write(struct.pack("<IIII", 1_700_000_000 + second, microsecond, len(data), len(data)) + data)


def sip(method: str, cseq: int, is_reply: bool, tag: int = 0) -> bytes:
    """A request or its 200 in UDP, all with one Call-ID."""
    line = "SIP/2.0 200 OK" if is_reply else f"{method} sip:b@example.net SIP/2.0"
    to_tag = ";tag=b" if is_reply or method != "INVITE" else ""
    text = (
        f"{line}\r\nVia: SIP/2.0/UDP 10.0.0.1;branch=z9hG4bK{method}{cseq}.{tag}\r\nFrom: <sip:a@example.net>;tag={tag}\r\n"
        f"To: <sip:b@example.net>{to_tag}\r\nCall-ID: one\r\nCSeq: {cseq} {method}\r\nContent-Length: 0\r\n\r\n"
    ).encode()
    return packet(17, struct.pack("!HHHH", 5060, 5060, 8 + len(text), 0) + text, is_reply=is_reply)


def one_long_call(messages: int) -> Iterable[bytes]:
    yield from (sip("INVITE", 1, False), sip("INVITE", 1, True), sip("ACK", 1, False))
    yield from (sip("INFO", 2 + number // 2, number % 2 == 1) for number in range(messages - 3))
