#!/usr/bin/env python3
"""Drive the real window through large captures, and report the timings that it gives. Needs a display and xdotool.

usage: window.py RELEASE-BINARY [FOLDER]

FOLDER is as for speed.py.
"""
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from common import WORKLOADS, capture_of, one_long_call, write_pcap

VIEWS = ["Ladder", "Graph", "Tree", "Media", "Overview", "Frames", "Correlator"]
FILTERS = ["0000123", "status>=400", "talk>30s", "mos<4", "sip.method==BYE", "sip.method==ACK", "sip.user_agent==x"]


class Event(NamedTuple):
    at_ms: float
    took_ms: float
    words: list[str]


class Window:
    def __init__(self, binary: str, capture: Path, home: Path) -> None:
        self.log = home / "timings"
        environment = os.environ | {"CALLSCOPE_TIMINGS": "1", "XDG_CONFIG_HOME": str(home)}
        self.process = subprocess.Popen([binary, capture], stderr=self.log.open("w"), env=environment)
        self.wait_for("loaded")
        self.id = subprocess.check_output(["xdotool", "search", "--onlyvisible", "--name", "Callscope"], text=True).split()[0]
        self.send("windowfocus", "--sync", self.id, "mousemove", "--window", self.id, "800", "500")

    def events(self) -> list[Event]:
        lines = (line.split() for line in self.log.read_text().splitlines())
        return [Event(float(words[0]), float(words[1]), words[2:]) for words in lines if len(words) > 2 and words[0][0].isdigit()]

    def wait_for(self, last_word: str) -> Event:
        while not (found := [event for event in self.events() if event.words[-1] == last_word]):
            if self.process.poll() is not None:
                sys.exit(f"The window ended: {self.log.read_text()[-500:]}")
            time.sleep(0.1)
        return found[0]

    def wait_until_idle(self) -> None:
        def ticks() -> list[str]:
            return Path(f"/proc/{self.process.pid}/stat").read_text().split()[13:15]

        for _ in range(200):
            before = ticks()
            time.sleep(0.3)
            if ticks() == before:
                return

    def send(self, *command: str) -> None:
        subprocess.run(["xdotool", *command], check=True)


def measure(binary: str, capture: Path) -> None:
    with tempfile.TemporaryDirectory() as home:
        window = Window(binary, capture, Path(home))
        window.wait_until_idle()
        first = next(event for event in window.events() if event.words[0] == "listed" and event.words[1] != "0")
        print(f"{capture.name}: first calls after {first.at_ms:.0f} ms, all after {window.wait_for('loaded').at_ms:.0f} ms")
        for key, view in enumerate(VIEWS, 1):
            start = len(window.events())
            window.send("key", str(key))
            window.wait_until_idle()
            for step in range(30):
                window.send("mousemove", "--window", window.id, str(500 + 15 * step), "600", "click", "5", "sleep", "0.05")
            window.wait_until_idle()
            frames = [event.took_ms for event in window.events()[start:] if event.words == ["frame", view]]
            print(f"  {view:<26} {statistics.median(frames):6.1f} ms a frame, {max(frames):6.1f} at most")
        window.send("key", "1")
        for text in FILTERS:
            window.send("key", "ctrl+f", "sleep", "0.3", "key", "ctrl+a")
            # Typed while the window is stopped, the text arrives whole, and no work on a part of it is left uncounted.
            window.process.send_signal(signal.SIGSTOP)
            window.send("type", "--delay", "0", text)
            window.process.send_signal(signal.SIGCONT)
            print(f"  {text:<26} {window.wait_for(text).took_ms:6.0f} ms", flush=True)
            time.sleep(1)
        window.process.kill()


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as temporary:
        folder, ladder = Path(sys.argv[2] if len(sys.argv) == 3 else temporary), Path(temporary, "one-call-50000.pcap")
        write_pcap(ladder, one_long_call(50_000), microseconds_apart=50_000)
        for path in [*(capture_of(sys.argv[1], workload, 10, folder) for workload in WORKLOADS), ladder]:
            measure(sys.argv[1], path)
