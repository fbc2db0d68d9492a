"""Samples with no header, whose format comes from the flags, the name or the first bytes."""

import re
from pathlib import Path

from ..common import files
from . import samples
from .recording import Opener, Recording

_GQRX_NAME = re.compile(r"gqrx_\d{8}_\d{6}_\d+_([1-9]\d{0,11})_fc\b")
_OTHER_FILES = {
    rb"\x89PNG\r\n|\xff\xd8\xff[\xe0\xe1]..(JFIF|Exif)|GIF8[79]a": "a picture",
    rb"%PDF-": "a PDF document",
    rb"\x7fELF[\x01\x02]": "a program",
    rb"PK\x03\x04|\x1f\x8b\x08[\x00\x08]|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd|.{257}ustar": (
        "an archive; rx reads only archives named NAME.sigmf, .sigmf.gz, .sigmf.xz or .sigmf.zip"
    ),
    rb"fLaC|OggS\x00|ID3[\x02-\x04]\x00|....ftyp": "compressed audio or video",
    rb"(\xef\xbb\xbf)?[\t\r\n -~]+\Z": "text",
}


def read(
    path: Path,
    start: bytes,
    sample_format: samples.SampleFormat | None,
    opener: Opener,
    is_sound: bool,
) -> Recording:
    for pattern, kind in _OTHER_FILES.items():
        if re.match(pattern, start, re.DOTALL):
            raise ValueError(f"{path} contains no radio samples: it is {kind}")
    if gqrx := _GQRX_NAME.match(path.name):
        rate = {"sample_rate": float(gqrx[1])}
        return Recording(path, sample_format or samples.CF32, suggested=rate, opener=opener)
    return Recording(path, sample_format or evident_format(path, start, is_sound), opener=opener)


def evident_format(path: Path, start: bytes, is_sound: bool) -> samples.SampleFormat:
    if is_sound:
        return samples.CF32.as_sound() if samples.look_like_floats(start) else samples.RI16
    if not samples.look_like_floats(start):
        raise ValueError(
            f"the sample format of {files.name_of(path)} is unknown. Give --format: cu8 for "
            "rtl_sdr, ci8 for hackrf_transfer, or cf32 for GNU Radio's file sink."
        )
    return samples.CF32
