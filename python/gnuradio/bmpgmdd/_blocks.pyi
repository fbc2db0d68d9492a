from typing import Any

# The compiled blocks: see gr-bmpgmdd/bindings/blocks.cc.
def __getattr__(name: str) -> Any: ...
