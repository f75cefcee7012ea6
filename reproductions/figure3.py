"""Figure 3: the Main Algorithm's GAP on a shop's sales log, for three forecasters."""

if __name__ == "__main__":  # first, so that a failed import gets a message too
    from bothworlds._cli import run_script

    run_script("reproductions.figure3")

import re
import shlex
import tempfile
from collections import Counter
from dataclasses import dataclass, fields, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
import typer
from matplotlib.axes import Axes

from bothworlds._reading import Dialect
from proofs_checks import options
from proofs_checks.environment import require_extra
from proofs_checks.evidence import Row
from proofs_checks.workers import Settings
from reproductions import intervals, style
from reproductions.formats import Table
from reproductions.products import Product, digest, fingerprint, publish, variant
from reproductions.retail.design import LIBRARIES, MIN_PRODUCTS, Decoding, Design, Direction
from reproductions.retail.log import HM_FEATURES, Columns, Log, locate, read_log, with_features
from reproductions.retail.simulated import Shop

# The paper's mean GAPs on the H&M data, for comparison only.
PUBLISHED = {"Prophet": 0.68, "ARIMA": 0.58, "Exponential smoothing": 0.53}
SIMULATED_DESIGN = Design(products=200, instances=16, dimensions=10, pairs=4000, refit=120)
_SHOWN = (-2.0, 3.0)  # GAPs beyond this range go into the outer bars


@dataclass(frozen=True)
class Source:
    data: Path
    name: str | None = None
    columns: Columns = Columns()
    features: Path | None = None
    feature_columns: tuple[str, ...] = HM_FEATURES
    dialect: Dialect = Dialect()

    def read(self) -> tuple[Log, Path]:
        path, articles = locate(self.data)
        log = read_log(path, self.columns, self.dialect)
        if features := self.features or (articles if self.columns == Columns() else None):
            log = with_features(
                log, features, self.columns.product, self.feature_columns, self.dialect
            )
        return log, path

    def flags(self) -> dict[str, object]:
        """As a command would give them, but without this machine's folders."""
        columns = {
            f"{key}-column": value for key, value in _changes(self.columns, Columns()).items()
        }
        features = {"features": self.features.name} if self.features else {}
        listed = (
            {"feature-columns": ",".join(self.feature_columns)}
            if self.feature_columns != HM_FEATURES
            else {}
        )
        return {
            "data": self.data.name,
            **columns,
            **features,
            **listed,
            **_changes(self.dialect, Dialect()),
        }


def _changes(ours: Any, usual: Any) -> dict[str, object]:
    return {
        key.replace("_", "-"): value
        for key, value in vars(ours).items()
        if value != getattr(usual, key)
    }


def _summary(rows: list[Row], design: Design) -> list[Row]:
    summary = []
    for forecaster, frame in pd.DataFrame(rows).groupby("forecaster", sort=False):
        defined = frame.dropna(subset="gap")
        gaps, starts = defined["gap"].to_numpy(), defined["start"].to_numpy()
        mean, median, effective = intervals.overlapping(gaps, starts, design.days)
        summary.append(
            {
                "forecaster": forecaster,
                "gaps": gaps,
                "mean": mean,
                "median": median,
                "effective": effective,
                "frame": frame,
            }
        )
    return summary


def _draw(*panels: Axes, summary: list[Row]) -> None:
    edges = np.linspace(*_SHOWN, 26)
    for index, (axes, entry) in enumerate(zip(panels, summary, strict=True)):
        gaps, published = entry["gaps"], PUBLISHED[entry["forecaster"]]
        axes.hist(
            np.clip(gaps, *_SHOWN),
            list(edges),
            color=style.COLOURS[index],
            edgecolor="white",
            lw=0.3,
        )
        axes.axvline(np.clip(entry["mean"][0], *_SHOWN), color="black", label="mean here")
        axes.axvline(published, color="black", ls=":", label="the paper's mean, on H&M")
        outside = int(((gaps < _SHOWN[0]) | (gaps > _SHOWN[1])).sum())
        axes.set_title(
            f"{entry['forecaster']}: mean {intervals.text(entry['mean'])}\n"
            f"median {entry['median'][0]:.2f}; published mean {published}"
            + f"; {outside} off scale"
            * bool(outside)
            if len(gaps)
            else f"{entry['forecaster']}: no window has a GAP",
            loc="left",
        )
        axes.set(ylabel="windows", xlim=(_SHOWN[0] - 0.1, _SHOWN[1] + 0.1))
        axes.locator_params(axis="y", integer=True)
    panels[-1].set_xlabel("GAP (values off scale are in the outer bars)")
    style.legend_below(panels[-1])


def _tables(title: str, summary: list[Row], log: Log, failures: Counter[str]) -> list[Table]:
    gaps, rewards = [], []
    for entry in summary:
        name, frame = entry["forecaster"], entry["frame"]
        estimates = (
            intervals.text(entry["mean"]),
            f"{PUBLISHED[name]}",
            intervals.text(entry["median"]),
        )
        counts = (
            len(entry["gaps"]),
            len(frame) - len(entry["gaps"]),
            frame["switch_day"].count(),
            frame["failed_series"].sum(),
            frame["unconverged"].sum(),
        )
        gaps.append((name, *estimates, *map(str, counts)))
        played = frame[["prd", "mda", "main"]].dropna()  # the windows that had a forecast
        means = played.mean()
        ratio = means["main"] / max(means["prd"], means["mda"], 1e-300)
        cells = [*(f"{mean:,.1f}" for mean in means), f"{ratio:.1%}"]
        rewards.append((name, *(cells if len(played) else ["none"] * 4)))
    frame, effective = summary[0]["frame"], max(entry["effective"] for entry in summary)
    read = ", ".join(f"{count:,} {what}" for what, count in log.counts.items())
    failed = "".join(
        f" Failed {count} time(s): {why.rstrip('.')}." for why, count in failures.most_common(5)
    )
    if failures:
        failed += " A failed series gets its past mean; a window in which all failed has no GAP."
    return [
        Table(
            title,
            (
                "forecaster",
                "mean GAP",
                "published (H&M)",
                "median GAP",
                "windows",
                "no GAP",
                "switched",
                "failed series",
                "not converged",
            ),
            gaps,
            f"The windows overlap and count as {effective:.1f} independent ones in "
            f"the 95% intervals; a median has none below four.{failed}",
        ),
        Table(
            f"{title}: mean rewards",
            ("forecaster", "PRD", "MDA", "Main", "Main / the better"),
            rewards,
            f"The log has {read}. A window has {frame['customers'].mean():,.0f} customers in "
            f"{frame['periods'].mean():,.0f} periods on average. The forest has "
            f"{frame['features'].max()} "
            f"features and an AUC of {frame['auc'].mean():.2f} on held-out customers.",
        ),
    ]


def require_libraries() -> None:
    require_extra("retail", "Figure 3", *LIBRARIES)


def produce(settings: Settings, source: Source | None = None, **chosen: Any) -> list[Product]:
    require_libraries()
    from reproductions.retail import pipeline

    usual = Design() if source else SIMULATED_DESIGN
    design = replace(usual, **chosen)
    changed, (suffix, common) = _changes(design, usual), variant(settings)
    if source:
        log, path = source.read()
        label = source.name or path.name
        data, flags = f"{path.name}, sha256 {fingerprint(path)}", {**source.flags(), **changed}
        # The name depends on the data and on every setting, so no other run can take its place.
        slug = re.sub(r"[^a-z0-9]+", "-", label.lower()).strip("-")[:40]
        suffix = f"-{slug}-{digest((data.split()[-1], {**flags, 'data': None}))}{suffix}"
        flags |= {"name": source.name} if source.name else {}
    else:
        with tempfile.TemporaryDirectory() as folder:
            Shop().write(Path(folder), settings.seed)
            log, _ = Source(Path(folder)).read()
        label, data, flags = "a simulated shop, not the paper's data", "simulated", changed
        suffix = f"-simulated{f'-{digest(changed)}' if changed else ''}{suffix}"
    print(*log.notes, sep="\n", end="\n" * bool(log.notes))

    rows, failures = pipeline.run(log, design, settings)
    name, title, summary = (
        f"figure3{suffix}",
        f"Figure 3's experiment on {label}",
        _summary(rows, design),
    )
    words = "".join(
        f" --{k}" + ("" if v is True else f" {shlex.quote(str(v))}") for k, v in flags.items()
    )
    pictures = style.render(title, partial(_draw, summary=summary), panels=3, height=5.2)
    return [
        Product(
            name,
            f"python reproductions/figure3.py{words}{common}",
            data,
            _tables(title, summary, log, failures),
            [{"data": label, **row} for row in rows],
            style.files(name, pictures),
            LIBRARIES,
        )
    ]


def _option(text: str, panel: str, least: int | None = None) -> Any:
    return typer.Option(help=text, rich_help_panel=panel, min=least)


_data, _size, _choice = (
    partial(_option, panel=panel) for panel in ("Data", "Size", "Where the paper is silent")
)


def main(
    data: Annotated[
        Path | None, _data("H&M's folder or zip, or any log. Default: a simulated shop.")
    ] = None,
    name: Annotated[str | None, _data("What to call the data. Default: the file's name.")] = None,
    date_column: Annotated[str, _data("")] = Columns.date,
    customer_column: Annotated[str, _data("")] = Columns.customer,
    product_column: Annotated[str, _data("")] = Columns.product,
    price_column: Annotated[str, _data("")] = Columns.price,
    quantity_column: Annotated[
        str | None, _data("Marks returns. Default: quantity or qty.")
    ] = None,
    features: Annotated[Path | None, _data("A table of products, with the product column.")] = None,
    feature_columns: Annotated[
        str | None, _data("Its categories, with commas. Default: H&M's.")
    ] = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    date_format: options.DateFormat = None,
    products: Annotated[
        int | None, _size("Best sellers kept. Default: 5000.", least=MIN_PRODUCTS)
    ] = None,
    history: Annotated[int | None, _size("Days to learn from. Default: 365.")] = None,
    days: Annotated[int | None, _size("Days in a window. Default: 90.")] = None,
    instances: Annotated[int | None, _size("Windows. Default: 100.", least=1)] = None,
    dimensions: Annotated[int | None, _size("Of the embeddings. Default: 50.", least=1)] = None,
    pairs: Annotated[int | None, _size("Positive examples. Default: 100000.", least=10)] = None,
    refit: Annotated[int | None, _size("Days that share a model. Default: 60.", least=1)] = None,
    candidates: Annotated[
        int | None, _size("For each product; 0 for all. Default: 200.", least=0)
    ] = None,
    daily_scores: Annotated[bool, _size("Score all pairs again at each day's prices.")] = False,
    retunes: Annotated[
        int | None, _size("Of the step, a day; 0 for always. Default: 24.", least=0)
    ] = None,
    stock: Annotated[float | None, _choice("As a multiple of recent sales. Default: 1.")] = None,
    mda_step: Annotated[float | None, _choice("As a multiple of 1/√T. Default: 1.")] = None,
    direction: Annotated[Direction | None, _choice("Of the t-test. Default: fewer.")] = None,
    decoding: Annotated[Decoding | None, _choice("Of forecasts. Default: least-norm.")] = None,
    grid_ratio: Annotated[bool, _choice("Choose the step by ratio, not by difference.")] = False,
    out: options.Out = Path("paper_figures"),
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    no_cache: options.NoCache = False,
) -> None:
    """Run the experiment behind Figure 3 on a sales log."""
    given = locals()
    chosen = {f.name: given[f.name] for f in fields(Design) if given.get(f.name) is not None}
    settings, source = (
        options.settings_of(options.Profile.QUICK, seed, jobs, scheduler, no_cache),
        None,
    )
    columns = Columns(date_column, customer_column, product_column, price_column, quantity_column)
    if data:
        listed = tuple(feature_columns.split(",")) if feature_columns else HM_FEATURES
        source = Source(
            data, name, columns, features, listed, Dialect(encoding, decimal, date_format)
        )
    elif name or features or columns != Columns():
        raise ValueError("options that describe a log need --data")
    publish(lambda: produce(settings, source, **chosen), settings, out)
