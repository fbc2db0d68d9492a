"""A small archive takes little memory, whatever it expands to."""

import gzip
import io
import json
import lzma
import tarfile
import zipfile
from pathlib import Path

import pytest

from helpers import megabytes_grown

META = json.dumps({"global": {"core:datatype": "cf32_le"}}).encode()
SIZE = 200 << 20
READ_ALL = """
from pathlib import Path
from bmpgmdd._apps.recordings import formats

def work():
    try:
        with formats.open_recording(Path("a.sigmf.zip"), None).open() as file:
            said = sum(map(len, iter(lambda: file.read(1 << 20), b"")))
    except ValueError as error:
        said = error
    Path("said").write_text(str(said))
"""


def header(name, size, kind=tarfile.REGTYPE):
    info = tarfile.TarInfo(name)
    info.size, info.type = size, kind
    return info.tobuf()


def in_zip(method, meta=META, size=SIZE):
    held = io.BytesIO()
    with zipfile.ZipFile(held, "w", method) as packed:
        packed.writestr("a.sigmf-meta", meta)
        packed.writestr("a.sigmf-data", bytes(size))
    return held.getvalue()


def in_tar(module, start):
    """Concatenates compressed streams, which builds a huge archive quickly."""
    return module.compress(start) + (1 + (SIZE >> 20)) * module.compress(bytes(1 << 20))


def with_huge_dictionary():
    """An .xz block header stores the dictionary size as 2 ** (12 + byte / 2), before a CRC-32."""
    data = bytearray(lzma.compress(TAR_START))
    data[16] = 38
    data[20:24] = zipfile.crc32(data[12:20]).to_bytes(4, "little")
    return data


TAR_START = header("a.sigmf-meta", 512) + META.ljust(512) + header("a.sigmf-data", SIZE)
ARCHIVES = {
    "bzip2 in zip": (lambda: in_zip(zipfile.ZIP_BZIP2), str(SIZE)),
    "LZMA in zip": (lambda: in_zip(zipfile.ZIP_LZMA, size=SIZE // 2), str(SIZE // 2)),
    "gzip": (lambda: in_tar(gzip, TAR_START), str(SIZE)),
    "xz": (lambda: in_tar(lzma, TAR_START), str(SIZE)),
    "dictionary": (with_huge_dictionary, "Memory usage limit"),
    "long name": (lambda: in_tar(gzip, header("a", SIZE, tarfile.GNUTYPE_LONGNAME)), "headers"),
    "pax header": (lambda: in_tar(gzip, header("a", SIZE, tarfile.XHDTYPE)), "headers"),
    "long metadata": (lambda: in_tar(gzip, header("a.sigmf-meta", SIZE)), "over 64 MB"),
    "many values": (
        lambda: in_zip(zipfile.ZIP_DEFLATED, b'{"a": [' + 3_000_000 * b"{}," + b"0]}", 0),
        "too many",
    ),
}


@pytest.mark.parametrize("kind", ARCHIVES)
def test_it_is_read_or_refused_in_little_memory(kind):
    make, outcome = ARCHIVES[kind]
    Path("a.sigmf.zip").write_bytes(make())
    assert megabytes_grown(READ_ALL) < 40
    assert outcome in Path("said").read_text()
