"""Writes arrays of pixels as image files, whose bytes depend on nothing else. Arrays have their bottom row first."""

import struct
import zlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..job import Job
from ..model import Floats


@dataclass(frozen=True)
class Picture:
    """An image file of the export."""

    filename: str
    is_srgb: bool  # whether its integers are encoded; otherwise they are linear


def save(job: Job, pixels: Floats, precise: bool = False) -> Picture:
    """Writes linear values, of one channel or three, in the smallest format that holds them well enough."""
    if pixels.min() < -1e-3 or pixels.max() > 1.001:
        height, width, channels = pixels.shape
        header = f"{'PF' if channels == 3 else 'Pf'}\n{width} {height}\n-1\n"
        return Picture(job.add_asset(header.encode() + pixels.astype("<f4").tobytes(), ".pfm"), False)
    codes = np.rint(np.clip(pixels, 0, 1) * 65535).astype(np.uint16)
    return Picture(job.add_asset(png(codes if precise else _SRGB_OF_CODE[codes]), ".png"), not precise)


def _srgb_bytes(linear: NDArray[np.float64]) -> NDArray[np.uint8]:
    return np.rint(255 * np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)).astype(
        np.uint8
    )


_SRGB_OF_CODE = _srgb_bytes(np.linspace(0, 1, 65536))


def png(codes: NDArray[np.uint8] | NDArray[np.uint16]) -> bytes:
    """Returns a file of one, three or four channels."""
    height, width, channels = codes.shape
    rows = np.ascontiguousarray(codes[::-1], dtype=codes.dtype.newbyteorder(">")).view(np.uint8).reshape(height, -1)
    filtered = np.hstack([np.full((height, 1), 2, dtype=np.uint8), rows])  # each row less the one above it
    filtered[1:, 1:] -= rows[:-1]
    header = struct.pack(">IIBBBBB", width, height, 8 * codes.itemsize, {1: 0, 3: 2, 4: 6}[channels], 0, 0, 0)
    chunks = [b"IHDR" + header, b"IDAT" + zlib.compress(filtered.tobytes(), 1), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks
    )


def radiance(pixels: Floats) -> bytes:
    """Returns a Radiance file, in which the channels of a pixel share an exponent."""
    height, width, _ = pixels.shape
    pixels = np.clip(pixels[::-1], 0, 1e37)
    _, exponents = np.frexp(np.maximum(pixels.max(axis=2, keepdims=True), 1e-30))
    mantissas = np.minimum(np.rint(np.ldexp(pixels, 8 - exponents)), 255)
    exponents = np.where(mantissas.any(axis=2, keepdims=True), exponents + 128, 0)
    header = f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {height} +X {width}\n"
    return header.encode() + np.dstack([mantissas.astype(np.uint8), exponents.astype(np.uint8)]).tobytes()
