"""`bothworlds run` on a million rows, and on a tenth of that."""

from bothworlds_app.bench import Line
from bothworlds_app.bench.limits import backtest_of


def measure() -> list[Line]:
    # Two actions a period and three resources. The first run only compiles the loop.
    _, small, large = (backtest_of((rows, 2, 3, 1.0, False), 0) for rows in (10, 10**5, 10**6))
    return [
        (
            "bothworlds run, 10^6 rows, no time for the solver",
            f"{large[0]:.1f} s, {large[1]:.2f} GB",
        ),
        (
            "  over the same for 10^5 rows",
            f"{large[0] / small[0]:.1f}× the time, {large[1] / small[1]:.1f}× the memory",
        ),
    ]
