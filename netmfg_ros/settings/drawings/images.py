"""Decode a picture. A PGM needs no Pillow, so that a robot can read its map."""

import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from netmfg_ros.common.arrays import Floats, Ints
from netmfg_ros.common.errors import InputError
from netmfg_ros.common.extras import require
from netmfg_ros.settings.document import read_bytes
from netmfg_ros.settings.drawings.raster import LONGEST_SIDE, STRIP, Codes

MOST_PIXELS = 40_000_000
_GAP = rb"(?:\s|#[^\r\n]*[\r\n])+"
_PGM = re.compile(rb"P([25])" + (_GAP + rb"(\d{1,9})") * 3 + rb"\s")
_LEVELS = np.arange(2**16)


@dataclass(frozen=True)
class Image:
    """`codes` [row, column] index `light` and `alpha`, which run from 0 to 1."""

    codes: Codes
    light: Floats
    alpha: Floats

    def histogram(self) -> Ints:
        """Count the pixels of each code."""
        flat, counts = self.codes.ravel(), np.zeros(len(self.light), np.int64)
        for start in range(0, flat.size, STRIP):
            counts += np.bincount(flat[start : start + STRIP], minlength=len(counts))
        return counts


def is_image(path: Path, start: bytes) -> bool:
    named = path.suffix.lower() in (".png", ".pgm", ".pbm", ".ppm")
    return named or bool(re.match(rb"\x89PNG|P[1-6]\s+[#\d]\s*[\w ]", start))


def read_image(path: Path, *, plain_mean: bool = False) -> Image:
    """A colour's light is as the eye sees it, or else the `plain_mean` of red, green and blue."""
    if read_bytes(path, 2) in (b"P2", b"P5"):
        try:
            return _read_pgm(path)
        except ValueError as error:
            raise InputError(f"{path}: cannot read it as a PGM: {error}") from error
    require(f"reading {path.name}", "PIL")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _read_with_pillow(path, plain_mean)
    except Exception as error:  # Pillow has no one error for a damaged file
        cause = str(error) or type(error).__name__
        raise InputError(f"{path}: cannot read it as a PNG or PGM: {cause}") from error


def _check_size(width: int, height: int) -> None:
    if not 0 < width * height <= MOST_PIXELS or max(width, height) > LONGEST_SIDE:
        raise ValueError(
            f"it is {width} x {height} pixels, and the limits are {MOST_PIXELS:,} in all and "
            f"{LONGEST_SIDE:,} a side"
        )


def _opaque(codes: Codes, white: int) -> Image:
    return Image(codes, _LEVELS[: white + 1] / white, np.ones(white + 1))


def _read_pgm(path: Path) -> Image:
    if not (header := _PGM.match(read_bytes(path, 2**16))):
        raise ValueError("its header is damaged")
    kind, width, height, white = map(int, header.groups())
    _check_size(width, height)
    if not 0 < white < 2**16:
        raise ValueError(f"its white level is {white}")
    with path.open("rb") as file:
        # A header that was written on Windows ends in two characters, as do its other lines.
        file.seek(header.end() + (b"\r\n" in header[0] and header[0].endswith(b"\r")))
        if kind == 5:
            values = np.fromfile(file, ">u2" if white > 255 else "u1", width * height)
        else:
            values = _plain_values(file, width * height)
    if values.size < width * height:
        raise ValueError(f"it ends after {values.size:,} of {width * height:,} pixels")
    if values.max() > white:
        raise ValueError(f"a pixel is above its white level of {white}")
    return _opaque(values.astype(np.uint16).reshape(height, width), white)


def _plain_values(file: BinaryIO, count: int) -> Codes:
    """Read numbers in text, a part at a time."""
    parts, rest = [np.zeros(0, np.uint16)], b""
    while count > 0 and (text := rest + (more := file.read(STRIP))):
        whole = text.rstrip(b"0123456789") if more else text
        rest = text[len(whole) :]
        if whole.translate(None, b"0123456789 \t\r\n") or len(rest) > 5:
            raise ValueError("a pixel is not a number")
        if whole.strip():
            values = np.fromstring(whole, np.int64, sep=" ")[:count]
            if values.max() >= 2**16:
                raise ValueError("a pixel is above 65535")
            parts.append(values.astype(np.uint16))
            count -= len(values)
    return np.concatenate(parts)


def _read_with_pillow(path: Path, plain_mean: bool) -> Image:
    from PIL import Image as Pillow
    from PIL import ImageOps

    with Pillow.open(path, formats=["PNG", "PPM", "BMP", "JPEG"]) as opened:
        _check_size(*opened.size)
        if getattr(opened, "is_animated", False):
            raise ValueError("it is an animation. Save one frame.")
        turned = not plain_mean and opened.getexif().get(0x0112, 1) != 1  # by a phone or scanner
        picture = (ImageOps.exif_transpose(opened) if turned else None) or opened
        width, height = picture.size
        deep = picture.mode.startswith("I")  # 16 bits, which `convert` would clip
        codes = np.empty((height, width), np.uint16)
        for top in range(0, height, rows := max(STRIP // width, 1)):
            strip = picture.crop((0, top, width, min(top + rows, height)))
            if deep:
                codes[top : top + rows] = np.asarray(strip)
                continue
            pixels = np.asarray(colours := strip.convert("RGBA"))
            if plain_mean:
                light = (sum(pixels[..., n].astype(np.uint16) for n in range(3)) + 1) // 3
            else:
                light = np.asarray(colours.convert("L"), np.uint16)
            codes[top : top + rows] = light << 8 | pixels[..., 3]
        if deep:
            clear = picture.info.get("transparency", -1)
            return Image(codes, _LEVELS / 65535, np.where(clear == _LEVELS, 0.0, 1.0))
    return Image(codes, (_LEVELS >> 8) / 255, (_LEVELS & 255) / 255)
