"""What the name of a recording says of it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from . import compression, samples

_SHORT_FORMS = {".tgz": ".tar.gz", ".txz": ".tar.xz", ".tbz2": ".tar.bz2"}


@dataclass(frozen=True)
class Name:
    # "tar" and "zip" are SigMF archives. A .sigmf-data file is raw, with its metadata beside it.
    container: Literal["raw", "wav", "tar", "zip"]
    compression: str | None  # a suffix of `compression.MAGICS`
    sample_format: samples.SampleFormat | None

    @property
    def is_archive(self) -> bool:
        return self.container in ("tar", "zip")


def parse(path: Path) -> Name:
    suffix = path.suffix.lower()
    name = Path(path.stem.lower() + _SHORT_FORMS.get(suffix, suffix))
    packing = name.suffix if name.suffix in (*compression.MAGICS, ".zip") else None
    inner = Path(name.stem) if packing else name
    sample_format = samples.by_suffix(inner)
    if packing == ".zip":
        return Name("zip", None, sample_format)
    if inner.suffix == ".wav":
        return Name("wav", packing, None)
    if inner.suffix in (".sigmf", ".tar") or (packing and sample_format is None):
        return Name("tar", packing, None)
    return Name("raw", packing, sample_format)
