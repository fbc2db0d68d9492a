"""GNU Radio blocks for turbo product codes (TPC), staircase codes and oFEC.

Every `code` argument accepts a code object or a code string such as "256,239".
"""

from bmpgmdd._codes import BCH, OfecCode, ProductCode, StaircaseCode
from bmpgmdd._core import version as __version__
from bmpgmdd._loading import explain_import_errors as _explain_import_errors

with _explain_import_errors(__file__, "_blocks"):
    from . import _grc_check as _grc_check
    from ._coding import (
        ber_sink,
        fec_decoder,
        fec_encoder,
        llr_cf,
        llr_ff,
        pdu_decoder,
        pdu_encoder,
        product_decoder,
        product_encoder,
    )
    from ._framing import deframer, framer
    from ._modem import receiver, transmitter

__all__ = [
    "BCH",
    "OfecCode",
    "ProductCode",
    "StaircaseCode",
    "__version__",
    "ber_sink",
    "deframer",
    "fec_decoder",
    "fec_encoder",
    "framer",
    "llr_cf",
    "llr_ff",
    "pdu_decoder",
    "pdu_encoder",
    "product_decoder",
    "product_encoder",
    "receiver",
    "transmitter",
]
