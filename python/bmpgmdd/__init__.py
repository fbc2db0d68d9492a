"""BCH product codes and their decoders, on NumPy arrays. The blocks are in `gnuradio.bmpgmdd`."""

import sys as _sys

from ._loading import explain_import_errors as _explain_import_errors

with _explain_import_errors(__file__, "_core"):
    from ._core import version as __version__

from ._apps.ber.point import BerPoint
from ._apps.ber.run import ber
from ._codes import BCH, ProductCode, StaircaseCode
from ._decoder import Decoded, Decoder
from ._llr import llr

# The module that pickles from release 1.0 name.
_sys.modules["bmpgmdd._ber.point"] = _sys.modules[BerPoint.__module__]

__all__ = [
    "BCH",
    "BerPoint",
    "Decoded",
    "Decoder",
    "ProductCode",
    "StaircaseCode",
    "__version__",
    "ber",
    "llr",
]
