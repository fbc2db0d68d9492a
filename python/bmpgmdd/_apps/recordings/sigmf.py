"""SigMF metadata, with the link's settings in the `bmpgmdd` extension."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bmpgmdd import _text_files
from bmpgmdd._waveform import SIGNALLING_FORMAT

from ..common.link_settings import LinkSettings
from . import samples
from .recording import Recording

VERSION = 1
EXTENSION = "bmpgmdd"
_FIELDS = {"code": str, "modulation": str, "symbol_rate": float, "rolloff": float}


@dataclass(frozen=True)
class Metadata:
    recording: Recording  # without the path and the size of the samples
    dataset: str  # the name of the file of samples, if it is not the usual one
    trailing_bytes: int

    def sample_bytes(self, file_size: int) -> int:
        return max(0, file_size - self.recording.header_bytes - self.trailing_bytes)


def paths(name: Path) -> tuple[Path, Path | None]:
    """Returns the paths of the samples and of the metadata, which is None unless it is SigMF."""
    if name.suffix in (".sigmf-data", ".sigmf-meta"):
        return name.with_suffix(".sigmf-data"), name.with_suffix(".sigmf-meta")
    return name, None


def describe(
    settings: LinkSettings, sample_format: samples.SampleFormat, frequency: float | None
) -> str:
    # The frames of format 3 name their own mode, which can change within the recording.
    signalled = ("code", "modulation") if settings.air == SIGNALLING_FORMAT else ()
    stated = [name for name in _FIELDS if name not in signalled]
    document = {
        "global": {
            "core:version": "1.0.0",
            "core:datatype": sample_format.name,
            "core:sample_rate": settings.sample_rate,
            "core:recorder": "gr-bmpgmdd",
            "core:extensions": [{"name": EXTENSION, "version": f"{VERSION}.0.0", "optional": True}],
            f"{EXTENSION}:version": VERSION,
            **{f"{EXTENSION}:{name}": getattr(settings, name) for name in stated},
        },
        "captures": [
            {"core:sample_start": 0, **({"core:frequency": frequency} if frequency else {})}
        ],
        "annotations": [],
    }
    return json.dumps(document, indent=2) + "\n"


def read(meta: Path) -> Recording:
    found = parse(_text_files.read_text(meta), meta)
    data = meta.with_name(found.dataset) if found.dataset else paths(meta)[0]
    size = found.sample_bytes(data.stat().st_size) if data.is_file() else None
    return replace(found.recording, path=data, size=size, metadata=meta)


def parse(text: str, path: Path) -> Metadata:
    document = _text_files.find_json_object(text, path)
    if document is None:
        raise ValueError(f"{path} contains no JSON object, so it is not SigMF metadata")
    try:
        top = _field(document, "global", dict)
        captures = _objects(document, "captures") or [{}]
        _refuse_the_unknown(top, captures)
        header_bytes = _field(captures[0], "core:header_bytes", int, 0)
        return Metadata(
            Recording(path, _sample_format(top), _link(top), header_bytes=header_bytes),
            _field(top, "core:dataset", str, ""),
            _field(top, "core:trailing_bytes", int, 0),
        )
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def link_in_comment(comment: str) -> dict[str, Any]:
    """Returns the link's settings from a WAV file's comment, where `tx` stores the metadata."""
    document = f'"{EXTENSION}:version"' in comment and _text_files.find_json_object(
        comment, "its comment"
    )
    if not document:
        return {}
    top = _field(document, "global", dict)
    _refuse_the_unknown(top, [])
    return _link(top)


def _link(top: dict[str, Any]) -> dict[str, Any]:
    recorded = {
        name: _field(top, key, kind)
        for name, kind in _FIELDS.items()
        if (key := f"{EXTENSION}:{name}") in top
    }
    if "core:sample_rate" in top:
        recorded["sample_rate"] = _field(top, "core:sample_rate", float)
    return recorded


def _sample_format(top: dict[str, Any]) -> samples.SampleFormat:
    """Two real channels are I and Q, as in a WAV file that was converted."""
    name, channels = _field(top, "core:datatype", str), top.get("core:num_channels", 1)
    if name.startswith("r") and channels == 2:
        return samples.named(f"c{name[1:]}")
    if channels != 1:
        raise ValueError("core:num_channels must be 1, or 2 for real channels of I and Q")
    return samples.named(name)


def _refuse_the_unknown(top: dict[str, Any], captures: list[dict[str, Any]]) -> None:
    _text_files.check_version(top.get(f"{EXTENSION}:version", VERSION), VERSION, "the link")
    ours = {f"{EXTENSION}:{name}" for name in (*_FIELDS, "version")}
    for key in top:
        if key.startswith(f"{EXTENSION}:") and key not in ours:
            raise ValueError(f"this release does not support the field {key}")
    for extension in _objects(top, "core:extensions"):
        if extension.get("name") != EXTENSION and extension.get("optional") is False:
            raise ValueError(
                f"the recording requires the unsupported extension {extension.get('name')}"
            )
    if not str(top.get("core:version", "1")).lstrip("v").startswith(("0", "1")):
        raise ValueError(f"SigMF {top['core:version']} is too new for this release")
    if top.get("core:metadata_only"):
        raise ValueError("core:metadata_only says that there are no samples")
    if any(capture.get("core:header_bytes") for capture in captures[1:]):
        raise ValueError("core:header_bytes is supported only in the first capture")
    frequencies = [capture["core:frequency"] for capture in captures if "core:frequency" in capture]
    if any(frequency != frequencies[0] for frequency in frequencies[1:]):
        raise ValueError(
            "core:frequency changes between captures; extract the capture with the signal"
        )


def _objects(holder: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = holder.get(key) or []
    if isinstance(items, dict):  # SigMF 0 listed its extensions in an object.
        return [{"name": name, "optional": need == "optional"} for name, need in items.items()]
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise ValueError(f"{key} must be a list of objects")
    return items


def _field(holder: dict[str, Any], key: str, kind: type, default: Any = None) -> Any:
    value = holder.get(key, default)
    if kind is float and type(value) in (int, float) and 1e-9 < value < 1e15:
        return float(value)
    if kind is int and type(value) is int and 0 <= value < 2**62:
        return value
    if kind in (str, dict) and isinstance(value, kind):
        return value
    if key not in holder:
        raise ValueError(f"{key} is missing")
    wanted = {float: "a positive number", int: "a whole number", str: "text", dict: "an object"}
    raise ValueError(f"{key} must be {wanted[kind]}, not {str(value)[:40]!r}")
