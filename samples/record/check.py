"""Compare a fresh capture, as tshark reads it, with what was meant to be sent."""

import statistics
import subprocess
from pathlib import Path

import media

TOLERANCE_MS = 4


def fields(capture: Path, display_filter: str, *names: str) -> list[list[str]]:
    command = ["tshark", "-n", "-r", str(capture), "-Y", display_filter, "-T", "fields"]
    command += [f"-e{name}" for name in names or ["frame.number"]]
    output = subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL)
    return [line.split("\t") for line in output.splitlines()]


def signalling(capture: Path, messages: int) -> None:
    noise = "_ws.malformed || icmp || sip.resend == 1 || !(sip || rtp || rtcp)"
    if frames := fields(capture, noise):
        raise RuntimeError(f"malformed, repeated or stray frames: {frames}")
    if (found := len(fields(capture, "sip"))) != messages:
        raise RuntimeError(f"{found} SIP messages, expected {messages}")
    print(f"  {found} SIP messages")


def audio(capture: Path, source: str, seconds: int, faults: media.Faults) -> None:
    """Check that the stream from `source` has the planned faults and no others."""
    names = "frame.time_relative", "rtp.timestamp", "rtpevent.duration"
    rows = fields(capture, f"rtp && ip.src == {source}", *names)
    slots, errors = set(), []
    for arrival, timestamp, duration in rows:
        # An event keeps the timestamp of its start and counts up its duration.
        end = int(timestamp) - int(rows[0][1]) + int(duration or media.FRAME)
        slot = end // media.FRAME - 1
        slots.add(slot)
        errors.append(float(arrival) * 1000 - slot * media.PTIME_MS - faults.shift_ms.get(slot, 0))
    missing = set(range(seconds * 1000 // media.PTIME_MS)) - slots
    if missing != faults.missing:
        raise RuntimeError(f"{source}: unplanned loss in slots {sorted(missing ^ faults.missing)}")
    origin = statistics.median(errors)
    worst = max(abs(error - origin) for error in errors)
    if worst > TOLERANCE_MS:
        raise RuntimeError(f"{source}: a packet was {worst:.1f} ms off schedule; record again")
    print(f"  {source}: {len(rows)} RTP packets, {len(missing)} missing, within {worst:.2f} ms")
