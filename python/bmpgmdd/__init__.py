"""Turbo product codes (TPC), staircase codes and oFEC, with their decoders, on NumPy arrays.

This package does not need GNU Radio. The GNU Radio blocks are in `gnuradio.bmpgmdd`.
"""

import sys as _sys

from ._loading import explain_import_errors as _explain_import_errors

with _explain_import_errors(__file__, "_core"):
    from ._core import version as __version__

from ._ber_run import ber
from ._codes import BCH, OfecCode, ProductCode, StaircaseCode
from ._decoder import Decoded, Decoder, SoftDecoded, Trace
from ._llr import llr
from ._results.plot import plot
from ._simulation.point import BerPoint
from ._simulation.threshold import threshold

# Pickles from releases 1.0 and 1.1 look for BerPoint in these modules.
for _name in ("_ber", "_ber.point", "_apps.ber.point"):
    _sys.modules[f"bmpgmdd.{_name}"] = _sys.modules[BerPoint.__module__]

__all__ = [
    "BCH",
    "BerPoint",
    "Decoded",
    "Decoder",
    "OfecCode",
    "ProductCode",
    "SoftDecoded",
    "StaircaseCode",
    "Trace",
    "__version__",
    "ber",
    "llr",
    "plot",
    "threshold",
]
