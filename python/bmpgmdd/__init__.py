"""BCH product codes and their decoders, on NumPy arrays. The blocks are in `gnuradio.bmpgmdd`."""

from ._loading import explain_import_errors as _explain_import_errors

with _explain_import_errors(__file__, "_core"):
    from ._core import version as __version__

from ._ber.point import BerPoint
from ._ber.run import ber
from ._codes import BCH, ProductCode
from ._decoder import Decoded, Decoder
from ._llr import llr

__all__ = ["BCH", "BerPoint", "Decoded", "Decoder", "ProductCode", "__version__", "ber", "llr"]
