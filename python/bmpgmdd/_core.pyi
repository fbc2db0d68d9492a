from typing import Any

# The compiled core: see gr-bmpgmdd/bindings/core.cc.
def __getattr__(name: str) -> Any: ...
