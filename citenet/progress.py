"""Progress and warnings. They go to the ``citenet`` logger, which the command line prints."""

import logging
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

log = logging.getLogger("citenet")

_SECONDS_BETWEEN_UPDATES = 5.0
T = TypeVar("T")


def track(items: Iterable[T], what: str, total: int | None = None) -> Iterator[T]:
    """Yield ``items``, saying every few seconds how many are done."""
    last = time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if time.monotonic() - last > _SECONDS_BETWEEN_UPDATES:
            last = time.monotonic()
            log.info("  %s: %s%s", what, f"{done:,}", f" of {total:,}" if total else "")
