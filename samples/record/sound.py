"""Synthesised chimes in G.711 A-law."""

import math

RATE = 8000
RISING = (261.63, 329.63, 392.00, 523.25)  # C major, in Hz
FALLING = (659.26, 523.25, 440.00, 392.00)


def alaw(sample: int) -> int:
    """Encode one signed 16-bit sample."""
    sign, magnitude = (0x80, sample >> 4) if sample >= 0 else (0, ~sample >> 4)
    segment = max(magnitude.bit_length() - 4, 0)
    step = magnitude >> max(segment - 1, 0) & 0x0F
    return (sign | segment << 4 | step) ^ 0x55


def chimes(notes: tuple[float, ...], seconds: int) -> bytes:
    """Play `notes` round and round, two a second, each fading in and out."""
    out = bytearray()
    for n in range(seconds * RATE):
        beat, offset = divmod(n, RATE // 2)
        t = offset / RATE
        phase = math.tau * notes[beat % len(notes)] * t
        level = min(t / 0.02, 1, (0.5 - t) / 0.03) * math.exp(-2.5 * t)
        out.append(alaw(round(7000 * level * (math.sin(phase) + 0.25 * math.sin(2 * phase)))))
    return bytes(out)
