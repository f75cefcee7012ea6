"""Let Ctrl-C stop a solver, which Python cannot interrupt while it runs."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

Result = TypeVar("Result")
_POLL_SECONDS = 0.05  # Windows does not interrupt a wait that has no limit


def interruptible(solve: Callable[[], Result], stop: Callable[[], object]) -> Result:
    """Call `solve` on another thread, and `stop` if this one is interrupted."""
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solve)
        try:
            while not solving.done():
                wait([solving], _POLL_SECONDS)
        finally:
            while not solving.done():  # a solver that has not yet begun would miss a single call
                stop()
                wait([solving], _POLL_SECONDS)
        return solving.result()
