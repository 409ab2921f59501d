"""Both ends of a call's RTP and RTCP, sent to a schedule."""

import os
import secrets
import select
import socket
import struct
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial

import sound

PTIME_MS = 20
FRAME = sound.RATE * PTIME_MS // 1000
PCMA, TELEPHONE_EVENT = 8, 101
SR, RR, SDES, BYE = 200, 201, 202, 203
DIGITS = {100: 4, 125: 2, 150: 11}  # "42#": event codes by first slot
DIGIT_SLOTS = 6
NTP_EPOCH = 2_208_988_800

Address = tuple[str, int]
Step = tuple[float, Callable[[], object]]  # milliseconds into the call, and what to do


@dataclass(frozen=True)
class Faults:
    """What the network does to a stream, by 20 ms slot counted from 0."""

    missing: frozenset[int] = frozenset()
    shift_ms: Mapping[int, int] = field(default_factory=dict)  # negative is early


def payloads(audio: bytes, digits: Mapping[int, int]) -> Iterator[tuple[int, int, int, bytes]]:
    """Yield (slot, timestamp slot, marker and payload type, payload) for each packet."""
    for slot in range(len(audio) // FRAME):
        first = next((s for s in digits if s <= slot < s + DIGIT_SLOTS), None)
        if first is None:
            yield slot, slot, (slot == 0) << 7 | PCMA, audio[slot * FRAME : (slot + 1) * FRAME]
            continue
        length = slot - first + 1
        end = length == DIGIT_SLOTS
        event = struct.pack("!BBH", digits[first], end << 7 | 10, length * FRAME)
        for _ in range(3 if end else 1):  # RFC 4733 sends the end three times
            yield slot, first, (slot == first) << 7 | TELEPHONE_EVENT, event


def rtcp(kind: int, count: int, body: bytes) -> bytes:
    return struct.pack("!BBH", 0x80 | count, kind, len(body) // 4) + body


class Reception:
    """RFC 3550 receiver statistics, from the packets that really arrived."""

    def __init__(self) -> None:
        self.ssrc = self.first = self.highest = self.received = 0
        self.expected_before = self.received_before = self.last_sr = 0
        self.jitter = self.transit = self.last_sr_at = 0.0

    def on_rtp(self, packet: bytes) -> None:
        kind, sequence, timestamp, self.ssrc = struct.unpack_from("!xBHII", packet)
        transit = time.monotonic() * sound.RATE - timestamp
        if not self.received:
            self.first, self.transit = sequence, transit
        self.received += 1
        self.highest = max(self.highest, sequence)
        if kind & 0x7F == PCMA:  # an event's timestamp stands still
            self.jitter += (abs(transit - self.transit) - self.jitter) / 16
            self.transit = transit

    def on_rtcp(self, packet: bytes) -> None:
        if packet[1] == SR:
            self.last_sr, self.last_sr_at = int.from_bytes(packet[10:14]), time.monotonic()

    def report_block(self) -> bytes:
        expected = self.highest - self.first + 1
        due, came = expected - self.expected_before, self.received - self.received_before
        self.expected_before, self.received_before = expected, self.received
        fraction = (due - came) * 256 // due if due > came else 0
        loss = fraction << 24 | expected - self.received
        delay = int((time.monotonic() - self.last_sr_at) * 65536) if self.last_sr else 0
        words = self.ssrc, loss, self.highest, int(self.jitter), self.last_sr, delay
        return struct.pack("!6I", *words)


class Endpoint:
    """One phone's media. Its RTCP port is the one after its RTP port."""

    def __init__(self, local: Address, remote: Address, start_ms: int) -> None:
        self.rtp = socket.socket(type=socket.SOCK_DGRAM)
        self.rtcp = socket.socket(type=socket.SOCK_DGRAM)
        for offset, sock in enumerate((self.rtp, self.rtcp)):
            sock.bind((local[0], local[1] + offset))
            sock.connect((remote[0], remote[1] + offset))
        self.cname = f"phone@{local[0]}".encode()
        self.start_ms = start_ms
        self.ssrc = secrets.randbits(32)
        # Low enough that neither wraps during a sample.
        self.sequence, self.timestamp = secrets.randbits(15), secrets.randbits(31)
        self.packets = self.octets = 0
        self.reception = Reception()

    def close(self) -> None:
        self.rtp.close()
        self.rtcp.close()

    def stream(self, audio: bytes, digits: Mapping[int, int], faults: Faults) -> Iterator[Step]:
        for index, (slot, stamp, kind, payload) in enumerate(payloads(audio, digits)):
            timestamp = self.timestamp + stamp * FRAME
            header = struct.pack("!BBHII", 0x80, kind, self.sequence + index, timestamp, self.ssrc)
            due = self.start_ms + slot * PTIME_MS
            yield due, partial(self.count, payload)  # a sender counts what the network loses
            if slot not in faults.missing:
                yield due + faults.shift_ms.get(slot, 0), partial(self.rtp.send, header + payload)

    def count(self, payload: bytes) -> None:
        self.packets += 1
        self.octets += len(payload)

    def report(self, at_ms: int, leaving: bool = False) -> Step:
        return at_ms, partial(self.send_report, at_ms, leaving)

    def send_report(self, at_ms: int, leaving: bool) -> None:
        ssrc, block = self.ssrc.to_bytes(4), self.reception.report_block()
        if self.packets:
            ntp = int((time.time() + NTP_EPOCH) * 2**32) % 2**64
            timestamp = self.timestamp + (at_ms - self.start_ms) * sound.RATE // 1000
            sender = struct.pack("!QIII", ntp, timestamp, self.packets, self.octets)
            report = rtcp(SR, 1, ssrc + sender + block)
        else:
            report = rtcp(RR, 1, ssrc + block)
        chunk = ssrc + bytes([1, len(self.cname)]) + self.cname
        report += rtcp(SDES, 1, chunk + bytes(4 - len(chunk) % 4))
        self.rtcp.send(report + (rtcp(BYE, 1, ssrc) if leaving else b""))


def play(steps: list[Step], ends: tuple[Endpoint, ...]) -> None:
    """Take each step when it is due, and receive in between."""
    readers = {end.rtp: end.reception.on_rtp for end in ends}
    readers |= {end.rtcp: end.reception.on_rtcp for end in ends}
    start = time.monotonic()
    for at_ms, action in sorted(steps, key=lambda step: step[0]):
        due = start + at_ms / 1000
        while ready := select.select(list(readers), [], [], max(due - time.monotonic(), 0))[0]:
            for sock in ready:
                readers[sock](sock.recv(2048))
        action()


def talk(
    caller: Address,
    callee: Address,
    seconds: int,
    faults: Faults,
    wait_for_answer: Callable[[], None],
) -> None:
    """Exchange audio once the call is answered. `faults` hit the callee's stream."""
    with closing(Endpoint(caller, callee, 50)) as a, closing(Endpoint(callee, caller, 0)) as b:
        steps = [
            *a.stream(sound.chimes(sound.RISING, seconds), DIGITS, Faults()),
            *b.stream(sound.chimes(sound.FALLING, seconds), {}, faults),
            a.report(45),  # an RR: the caller has heard audio but sent none yet
        ]
        end_ms = seconds * 1000
        for at_ms in range(2500, end_ms, 2500):
            steps += [b.report(at_ms + 5), a.report(at_ms + 205)]
        steps += [b.report(end_ms + 60, leaving=True), a.report(end_ms + 70, leaving=True)]
        # Real-time priority keeps the schedule on a busy machine.
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(10))
        try:
            wait_for_answer()
            play(steps, (a, b))
        finally:
            os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
