"""Keep Ctrl-C prompt and harmless during work that Python cannot interrupt, or must not.

A solver does not look for signals, and an exception in the middle of a compilation or an import
leaves the library broken. Signals reach the main thread only, so such work runs on another.
"""

import sys
import threading
from collections.abc import Callable
from importlib import import_module
from typing import TypeVar

Result = TypeVar("Result")
_POLL_SECONDS = 0.05  # Windows does not interrupt a wait that has no limit
_IMPORTING = threading.RLock()


def interruptible(work: Callable[[], Result], stop: Callable[[], object] = lambda: None) -> Result:
    """work(). An interrupt is raised at once, and `stop` is then called until the work ends."""
    if threading.current_thread() is not threading.main_thread():
        return work()
    results: list[Result] = []
    errors: list[BaseException] = []
    busy = threading.Lock()  # a bare lock, since an interrupt can leave an Event or a Future stuck
    busy.acquire()

    def attempt() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)
        finally:
            busy.release()

    def wind_down() -> None:
        while worker.is_alive():  # a solver that has not yet begun would miss a single call
            stop()
            worker.join(_POLL_SECONDS)

    worker = threading.Thread(target=attempt)
    try:
        worker.start()
        while not busy.acquire(timeout=_POLL_SECONDS):
            pass
    except BaseException:
        threading.Thread(target=wind_down).start()
        raise
    if errors:
        raise errors.pop()
    return results[0]


def imported(load: Callable[[], Result]) -> Result:
    """load(), after any import that was interrupted has ended: two at once can find each other's
    modules half made."""

    def in_turn() -> Result:
        with _IMPORTING:
            return load()

    return interruptible(in_turn)


def preload(module: str) -> None:
    if module not in sys.modules:
        imported(lambda: import_module(module))
