"""The subcommands reproduce, report, run and bench. Heavy imports wait until a command runs."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from bothworlds._cli import Differs
from bothworlds._output import check_writable, printed_afterwards, write_atomically, write_json
from proofs_checks.options import (
    Decimal,
    Encoding,
    Jobs,
    NoCache,
    Out,
    Profile,
    ProfileOption,
    Scheduler,
    Seed,
    settings_of,
)

app = typer.Typer()

PARTS = ("core", "backtest", "log", "shop", "shortcuts")
TARGETS = ("evidence", "table1", "table2", "readings", "figure1", "figure2", "figure3", "paced")

Rossmann = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Kaggle's train.csv, for Figure 1.")
]
HM = Annotated[Path | None, typer.Option(metavar="PATH", help="Kaggle's H&M files, for Figure 3.")]
Airline = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Topaloglu's networks, for Paced.")
]


@app.command()
def reproduce(
    targets: Annotated[
        list[str] | None, typer.Argument(help=f"Of {', '.join(TARGETS)}. Default: all.")
    ] = None,
    out: Out = Path("paper_figures"),
    rossmann: Rossmann = None,
    hm: HM = None,
    airline: Airline = None,
    profile: ProfileOption = Profile.QUICK,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    no_cache: NoCache = False,
) -> None:
    """Regenerate the paper's tables and figures, and the figures of our evidence."""
    chosen = _chosen(targets, TARGETS, "reproduce")
    from reproductions.catalogue import Catalogue
    from reproductions.products import publish

    catalogue = Catalogue(
        settings_of(profile, seed, jobs, scheduler, no_cache), rossmann, hm, airline
    )
    publish(lambda: catalogue.produce(chosen, required=bool(targets)), catalogue.settings, out)


@app.command()
def report(
    out: Out = Path("report"),
    stored: Annotated[
        Path, typer.Option(metavar="DIR", help="Also show the results on real data kept here.")
    ] = Path("paper_figures"),
    rossmann: Rossmann = None,
    hm: HM = None,
    airline: Airline = None,
    profile: ProfileOption = Profile.QUICK,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    no_cache: NoCache = False,
) -> None:
    """Compute everything and write one HTML page. Exits 1 if a verdict differs from the record."""
    from proofs_checks import verdict_table
    from reproductions.catalogue import Catalogue
    from reproductions.report import page, stored_exhibits

    check_writable(out / "index.html")
    kept = stored_exhibits(stored)
    catalogue = Catalogue(
        settings_of(profile, seed, jobs, scheduler, no_cache), rossmann, hm, airline
    )
    products = list(catalogue.produce(TARGETS, required=False))
    write_atomically(
        out / "index.html",
        page(catalogue.results, products, kept, catalogue.skipped, catalogue.settings),
    )
    rows = [result.as_row() for result in catalogue.results]
    print(f"{verdict_table.render(rows)}\n\nOpen {out / 'index.html'}")
    if verdict_table.differing(rows):
        raise Differs


def _file(text: str) -> Any:
    return typer.Option(metavar="FILE", help=text)


@app.command()
def run(
    requests: Annotated[
        Path, typer.Argument(help="Columns: period, reward, one for each resource.")
    ],
    budgets: Annotated[Path, _file("Columns: resource, budget, and optionally prediction.")],
    fit: Annotated[
        Path | None, _file("Earlier requests, from which to fit the prediction.")
    ] = None,
    json: Annotated[Path | None, _file("Write the results as JSON.")] = None,
    decisions: Annotated[Path | None, _file("Write the row that each policy took, as CSV.")] = None,
    plot: Annotated[Path | None, _file("Draw prices and stock, as .png, .pdf or .svg.")] = None,
    last_period: Annotated[
        int | None, typer.Option(min=1, max=10**7, help="If idle periods follow the last row.")
    ] = None,
    delta: Annotated[
        float, typer.Option(min=0.001, max=1, help="For λ(δ) and the Main Algorithm.")
    ] = 0.05,
    time_limit: Annotated[
        float, typer.Option(min=0, help="Seconds for the search for OPT.")
    ] = 10.0,
    encoding: Encoding = None,
    decimal: Decimal = None,
) -> None:
    """Backtest every policy on your own requests."""
    from bothworlds._arrays import check_delta
    from bothworlds._reading import Dialect
    from reproductions.backtest import compute, files, present

    check_delta(delta)
    taken = [path.resolve() for path in (requests, budgets, fit) if path]
    for path in filter(None, (json, decisions, plot)):
        check_writable(path)
        if path.resolve() in taken:
            raise ValueError(f"{path}: is already an input or an output of this run")
        taken.append(path.resolve())
    if plot and plot.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise ValueError(f"{plot}: a plot's name must end in .png, .pdf or .svg")

    dialect = Dialect(encoding, decimal)
    stock = files.read_budgets(budgets, dialect)
    offers = files.read_offers(requests, stock, dialect, last_period)
    prediction, notes = stock.prediction, stock.notes + offers.notes
    if fit:
        earlier = files.read_offers(fit, stock, dialect)
        notes += [
            *earlier.notes,
            f"the prediction is fitted on {fit}"
            + f", not taken from {budgets}" * (prediction is not None),
        ]
        prediction = compute.fitted_prediction(earlier, stock, offers.horizon)
    for note in notes:
        print(f"note: {note}", file=sys.stderr)

    document, tracks = compute.backtest(offers, stock, prediction, delta, time_limit)
    with printed_afterwards(present.text(document)):
        if json:
            write_json(json, document)
        if decisions:
            write_atomically(decisions, present.decisions(offers, tracks))
        if plot:
            suffix = plot.suffix[1:].lower()
            write_atomically(plot, present.picture(document, offers, tracks, requests.name, suffix))


@app.command()
def bench(
    parts: Annotated[
        list[str] | None, typer.Argument(help=f"Of {', '.join(PARTS)}. Default: all.")
    ] = None,
) -> None:
    """Measure speed and memory. 'shop' takes about ten minutes, and 'log' needs 4 GB of disk."""
    from reproductions.bench import measure
    from reproductions.formats import Table

    for part in _chosen(parts, PARTS, "benchmark"):
        print(f"Measuring {part} ...", flush=True)
        print(Table(part, ("what", "measured"), measure(part)).text(), flush=True)


def _chosen(names: list[str] | None, known: tuple[str, ...], verb: str) -> Sequence[str]:
    for name in names or ():
        if name not in known:
            raise ValueError(
                f"nothing to {verb} is called {name!r}. Choose from {', '.join(known)}"
            )
    return names or known
