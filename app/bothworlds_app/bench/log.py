"""Reading a log as large as H&M's, and one a tenth of that."""

import tempfile
from pathlib import Path

from bothworlds_app.bench import Line, in_own_process, peak_gigabytes, timed
from reproductions.retail.simulated import Shop
from reproductions.retail.source import Source

SHOP = Shop(products=20_000, days=734, daily_purchases=42_000, customers=1_370_000)


def _read(folder: Path) -> tuple[float, int, float]:
    seconds, (log, _) = timed(Source(folder).read)
    return seconds, log.counts["rows"], peak_gigabytes()


def measure() -> list[Line]:
    lines = []
    for share in (10, 1):
        purchases, customers = SHOP.daily_purchases // share, SHOP.customers // share
        shop = Shop(SHOP.products // share, SHOP.days, purchases, customers)
        with tempfile.TemporaryDirectory() as folder:
            shop.write(Path(folder), 0)
            seconds, rows, peak = in_own_process(_read, Path(folder))
        lines.append((f"reading {rows:,} rows", f"{seconds:.0f} s, {peak:.1f} GB"))
    return lines
