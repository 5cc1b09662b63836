"""When the server sweeps for garbage. Python goes by the count of objects, but a solution is a few large arrays."""

import gc
import time

# Memory grows with the work done. A sweep takes a few milliseconds.
_CPU_SECONDS = 0.25

_swept = 0.0


def keep_what_is_loaded() -> None:
    """The libraries last for good, and sweeping them would stall a request."""
    gc.freeze()
    # A move makes thousands of objects, which die with it and need no sweep.
    gc.set_threshold(20_000)


def sweep_if_due(_: BaseException | None = None) -> None:
    """Many solutions refer to themselves, so nothing else frees them once they leave the cache."""
    global _swept
    # A worker's clock starts anew when it is forked.
    if abs(time.process_time() - _swept) > _CPU_SECONDS:
        gc.collect()
        _swept = time.process_time()
