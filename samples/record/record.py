#!/usr/bin/env python3
"""Record the sample captures on loopback with SIPp, Kamailio and tcpdump."""

import argparse
import secrets
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import check
import media

HERE = Path(__file__).resolve().parent
PASSWORD = "sample-password"
EDGE, CORE = "127.0.2.1", "127.0.3.1"


@dataclass(frozen=True)
class Phone:
    name: str
    user: str
    domain: str
    ip: str
    rtp_port: int

    @property
    def address(self) -> str:
        return f"{self.user}@{self.domain}"


DESK = Phone("Front Desk", "+12025550101", "example.com", "127.0.1.10", 16384)
SALES = Phone("Sales Office", "+12025550102", "example.com", "127.0.1.11", 16400)
DEPOT = Phone("Warehouse", "+12025550103", "example.com", "127.0.1.12", 16416)
SUPPORT = Phone("Support Line", "+12025550142", "example.net", "127.0.4.20", 20000)
BILLING = Phone("Billing", "+12025550143", "example.net", "127.0.4.21", 20016)
DISPATCH = Phone("Dispatch", "+12025550177", "example.org", "127.0.4.22", 20032)


@dataclass(frozen=True)
class Sample:
    messages: int  # SIP messages in a good recording
    caller: Phone
    proxies: tuple[str, ...]
    callee: Phone | None = None  # without one, the caller registers
    callee_scenario: str = "callee-answers"
    cancel: bool = False
    audio_seconds: int = 0
    faults: media.Faults = field(default_factory=media.Faults)  # callee to caller


POOR = media.Faults(
    missing=frozenset({40, 77, 118, 163, 204, 391, 468, 561, *range(300, 310)}),
    shift_ms={
        **dict.fromkeys(range(90, 94), 90),
        **dict.fromkeys(range(220, 225), 135),
        **dict.fromkeys(range(430, 433), 190),
        **{180: -75, 350: -85, 530: -75},
    },
)

SAMPLES = {
    "answered-call": Sample(24, DESK, (EDGE, CORE), SUPPORT),
    "registration": Sample(4, DESK, (EDGE,)),
    "cancelled-call": Sample(14, SALES, (CORE,), BILLING, "callee-rings", cancel=True),
    "busy-call": Sample(8, DEPOT, (CORE,), DISPATCH, "callee-busy"),
    "clean-audio": Sample(14, SALES, (CORE,), SUPPORT, audio_seconds=6),
    "poor-audio": Sample(14, DEPOT, (CORE,), BILLING, audio_seconds=12, faults=POOR),
}


@contextmanager
def running(command: list[str], work: Path) -> Iterator[subprocess.Popen[bytes]]:
    """Run a program for the length of the block, logging into `work`."""
    with (work / f"{command[0]}.log").open("ab") as log:
        process = subprocess.Popen(
            command, cwd=work, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


def wait_for(what: str, ready: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 15
    while not ready():
        if time.monotonic() > deadline:
            raise RuntimeError(f"timed out waiting for {what}")
        time.sleep(0.005)


def wait_for_text(path: Path, text: str) -> None:
    wait_for(f"{text!r} in {path.name}", lambda: path.exists() and text in path.read_text())


def wait_for_sip(ip: str) -> None:
    """Wait for port 5060 to open, without sending a probe into the capture."""
    command = ["ss", "-Hlun", "src", f"{ip}:5060"]
    wait_for(f"{ip}:5060", lambda: bool(subprocess.check_output(command)))


def tcpdump(hosts: list[str]) -> list[str]:
    ours = " and ".join(
        "(" + " or ".join(f"{side} host {ip}" for ip in hosts) + ")" for side in ("src", "dst")
    )
    return ["tcpdump", "-i", "lo", "-n", "--immediate-mode", "-s", "2048", "-w", "out.pcap", ours]


def kamailio(ip: str, next_hop: str, work: Path) -> list[str]:
    command = ["kamailio", "-DD", "-f", str(HERE / "proxy.cfg"), "-Y", str(work)]
    command += ["-l", f"udp:{ip}:5060"]
    command += ["-A", f'NEXT_HOP="sip:{next_hop}:5060"', "-A", f'PASSWORD="{PASSWORD}"']
    return command + (["-A", "EDGE"] if ip == EDGE else [])


def sipp(scenario: str, phone: Phone, **extra_keys: str) -> list[str]:
    command = ["sipp", "-sf", str(HERE / f"{scenario}.xml"), "-m", "1", "-nostdin"]
    command += ["-i", phone.ip, "-p", "5060", "-mi", phone.ip, "-ci", phone.ip]
    keys = {
        "name": phone.name,
        "user": phone.user,
        "domain": phone.domain,
        "voice_port": str(phone.rtp_port),
        "token": secrets.token_hex(5),
        "session": str(secrets.randbits(31)),
    }
    for key, value in (keys | extra_keys).items():
        command += ["-key", key, value]
    return command


def calling_sipp(sample: Sample) -> list[str]:
    caller, callee = sample.caller, sample.callee
    if callee:
        command = sipp("caller", caller, peer=callee.address, peer_name=callee.name)
    else:
        command = sipp("register", caller)
    command += ["-au", caller.user, "-ap", PASSWORD]
    command += ["-auth_uri", callee.address if callee else caller.domain]
    command += ["-cid_str", f"{secrets.token_hex(8)}@{caller.domain}"]
    command += ["-trace_logs", "-log_file", "caller.log"]
    if sample.cancel:
        command += ["-set", "cancel", "1"]
    return [*command, f"{sample.proxies[0]}:5060"]


def record(sample: Sample, work: Path) -> Path:
    """Play one sample and return its capture."""
    caller, callee = sample.caller, sample.callee
    hosts = [caller.ip, *sample.proxies, *([callee.ip] if callee else [])]
    with ExitStack() as stack:
        stack.enter_context(running(tcpdump(hosts), work))
        wait_for_text(work / "tcpdump.log", "listening on")
        for ip, next_hop in zip(sample.proxies, [*sample.proxies[1:], hosts[-1]]):
            stack.enter_context(running(kamailio(ip, next_hop, work), work))
            wait_for_sip(ip)
        phones = []
        if callee:
            talk_ms = sample.audio_seconds * 1000 + 300 if sample.audio_seconds else 5000
            command = [*sipp(sample.callee_scenario, callee), "-d", str(talk_ms)]
            phones.append(stack.enter_context(running(command, work)))
            wait_for_sip(callee.ip)
        time.sleep(1)  # Kamailio opens its port before its worker starts
        phones.append(stack.enter_context(running(calling_sipp(sample), work)))
        if callee and sample.audio_seconds:
            media.talk(
                (caller.ip, caller.rtp_port),
                (callee.ip, callee.rtp_port),
                sample.audio_seconds,
                sample.faults,
                wait_for_answer=lambda: wait_for_text(work / "caller.log", "answered"),
            )
        if any(phone.wait(timeout=20) for phone in phones):
            raise RuntimeError("a SIPp scenario failed")
        time.sleep(1)  # let any stray retransmission show up
    return work / "out.pcap"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"default: {' '.join(SAMPLES)}")
    names = parser.parse_args().names or list(SAMPLES)
    if unknown := [name for name in names if name not in SAMPLES]:
        parser.error(f"no such sample: {', '.join(unknown)}")
    for name in names:
        sample = SAMPLES[name]
        print(name, flush=True)
        with TemporaryDirectory() as directory:
            work = Path(directory)
            try:
                capture = record(sample, work)
                check.signalling(capture, sample.messages)
                if sample.callee and sample.audio_seconds:
                    seconds = sample.audio_seconds
                    check.audio(capture, sample.caller.ip, seconds, media.Faults())
                    check.audio(capture, sample.callee.ip, seconds, sample.faults)
            except (RuntimeError, subprocess.SubprocessError) as error:
                logs = "".join(log.read_text() for log in sorted(work.glob("*.log")))
                raise SystemExit(f"{logs}\n{name}: {error}") from error
            shutil.copyfile(capture, HERE.parent / f"{name}.pcap")


if __name__ == "__main__":
    main()
