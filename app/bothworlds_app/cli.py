"""The `bothworlds` command. Heavy imports wait until a subcommand runs."""

import math
import sys
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bothworlds_kit.commands import Differs, launch
from bothworlds_kit.files import (
    check_writable,
    picture_format,
    printed_afterwards,
    write_atomically,
    write_json,
)
from bothworlds_kit.options import FIGURES, Out, shared_options

if TYPE_CHECKING:
    from bothworlds_kit.reading import Dialect
    from bothworlds_kit.tasks import Settings

app = typer.Typer(
    help="Verify and reproduce the paper 'Best of Many in Both Worlds'.",
    no_args_is_help=True,
    add_completion=False,
)

PARTS = (
    *("core", "ours", "live", "backtest", "limits"),
    *("log", "shop", "shortcuts", "opponents", "search"),
)
TRIALS = ("frontier", "shares", "worst", "tradeoff", "smooth", "scaled", "offset")
TARGETS = (
    *("evidence", "audit", "table1", "table2", "readings"),
    *("figure1", "figure2", "figure3", "ours", "paced", "erratum"),
)

Rossmann = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Kaggle's train.csv, for Figure 1.")
]
HM = Annotated[Path | None, typer.Option(metavar="PATH", help="Kaggle's H&M files, for Figure 3.")]
Airline = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Topaloglu's networks, for Paced.")
]


def main() -> None:
    """What a script that an earlier release installed still calls."""
    launch(app)


def _file(text: str) -> Any:
    return typer.Option(metavar="FILE", help=text)


def _column(text: str) -> Any:
    return typer.Option(metavar="COLUMN", help=text)


@app.command()
@shared_options()
def verify(
    settings: "Settings",
    claims: Annotated[list[str] | None, typer.Argument(help="Such as prop1. Default: all.")] = None,
    policy: Annotated[
        str | None,
        typer.Option(
            metavar="FILE.py:NAME", help="Put your own policy through the trials instead."
        ),
    ] = None,
    trial: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help=f"With --policy, only these: {', '.join(TRIALS)}."),
    ] = None,
    json: Annotated[Path | None, _file("Also write the results here.")] = None,
    certificates: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write each refutation's certificate here.")
    ] = None,
) -> None:
    """Give the paper's claims their verdicts. Exits 1 if one differs from the record."""
    from bothworlds_app.present import terminal
    from proofs_checks import runner

    checks = runner.select(claims or (), aliases=True)
    check_writable(json)
    check_writable(certificates, folder=True)
    if policy:
        from bothworlds_app.scorecard import policy_file, trials

        if claims or certificates:
            raise ValueError("--policy runs trials of its own: leave out claims and --certificates")
        names = _chosen(trial and ",".join(trial).split(","), TRIALS, "try")
        card = trials.Card(policy_file.from_file(policy), settings)
        for name in dict.fromkeys(names):
            print(card.tried(name), flush=True)
        if json:
            write_json(json, card.document)
        return
    if trial:
        raise ValueError("--trial chooses among the trials of --policy, which is missing")
    results = runner.examine_all(checks, settings)
    document = runner.document(results, settings)
    with printed_afterwards(terminal.verdicts(document["checks"])):
        if json:
            write_json(json, document)
        if certificates:
            for name, text in runner.certificate_files(results).items():
                write_atomically(certificates / name, text)
    if terminal.differing(document["checks"]):
        raise Differs


@app.command()
@shared_options()
def audit(
    settings: "Settings", json: Annotated[Path | None, _file("Also write the results here.")] = None
) -> None:
    """Put wrong algorithms through the checks. Exits 1 if one survives, or a check is idle."""
    from bothworlds_app.present import terminal
    from proofs_checks.audit import running

    check_writable(json)
    found = running.audit(settings)
    with printed_afterwards(terminal.catches(found)):
        if json:
            write_json(json, found.document())
    if found.faults:
        raise Differs


@app.command()
def replay(
    certificates: Annotated[list[Path], typer.Argument(help="JSON files.")],
    plot: Annotated[Path | None, _file("Draw the runs, as .png, .pdf or .svg.")] = None,
) -> None:
    """Recompute certificates in exact fractions, and show the runs. Exits 1 if one fails."""
    from bothworlds_app.present import replays
    from proofs_checks.certificates.replaying import replay as replay_file

    suffix = picture_format(plot)
    if plot and len(certificates) > 1:
        raise ValueError(f"--plot draws one certificate, and {len(certificates)} were given")
    check_writable(plot)
    failed = False
    for path in certificates:
        result = replay_file(path)
        with printed_afterwards(f"{path}: {result.claim}\n\n{replays.text(result)}\n"):
            if plot and not result.faults:
                from proofs_checks.showing import pictures

                if result.scene is None:
                    raise ValueError(f"{path}: this statement of format 1 has no runs to draw")
                title = replays.caption(result.claim)
                write_atomically(plot, pictures.picture(title, result.scene, suffix))
        failed |= bool(result.faults)
    if failed:
        raise Differs


@app.command()
@shared_options(without="profile")
def guard(
    settings: "Settings",
    baseline: Annotated[Path | None, _file("Default: the one that ships with the package.")] = None,
    write: Annotated[Path | None, _file("Measure a new baseline and store it here.")] = None,
) -> None:
    """Compare regret slopes and levels with the baseline. Exits 1 if a guard trips."""
    from proofs_checks.guards import baseline as guards

    if write:
        check_writable(write)
        write_json(write, guards.new_baseline(settings))
        print(f"Wrote {write}")
        return
    stored, tripped = guards.load(baseline or guards.BASELINE), False
    for name in guards.GUARDED:
        if name not in stored:
            print(f"skipped  {name}: not in this baseline")
            continue
        found = guards.compare(name, stored[name], settings)
        note = (
            "; ".join(found.faults)
            or f"slope {found.slope:.2f}, baseline {found.baseline_slope:.2f}"
        )
        print(f"{'TRIPPED' if found.faults else 'holds  '}  {name}: {note}")
        tripped |= bool(found.faults)
    if tripped:
        raise Differs


@app.command()
@shared_options()
def reproduce(
    settings: "Settings",
    targets: Annotated[
        list[str] | None, typer.Argument(help=f"Of {', '.join(TARGETS)}. Default: all.")
    ] = None,
    out: Out = FIGURES,
    rossmann: Rossmann = None,
    hm: HM = None,
    airline: Airline = None,
) -> None:
    """Regenerate the paper's tables and figures, and the figures of our evidence."""
    chosen = _chosen(targets, TARGETS, "reproduce")
    from bothworlds_app.catalogue import Catalogue
    from bothworlds_kit.publishing import publish

    catalogue = Catalogue(settings, rossmann, hm, airline)
    publish(lambda: catalogue.produce(chosen, required=bool(targets)), settings, out)


@app.command()
@shared_options()
def report(
    settings: "Settings",
    out: Out = Path("report"),
    stored: Annotated[
        Path, typer.Option(metavar="DIR", help="Also show the results on real data kept here.")
    ] = FIGURES,
    rossmann: Rossmann = None,
    hm: HM = None,
    airline: Airline = None,
) -> None:
    """Compute everything and write one HTML page. Exits 1 if `verify` or `audit` would."""
    from bothworlds_app.catalogue import Catalogue
    from bothworlds_app.present import terminal
    from bothworlds_app.present.report import page, stored_exhibits

    check_writable(out / "index.html")
    kept = stored_exhibits(stored)
    catalogue = Catalogue(settings, rossmann, hm, airline)
    rows = [result.as_row() for result in catalogue.results]
    print(f"{terminal.verdicts(rows)}\n", flush=True)
    products = list(catalogue.produce([t for t in TARGETS if t != "erratum"], required=False))
    html = page(catalogue.results, catalogue.audit, products, kept, catalogue.skipped, settings)
    write_atomically(out / "index.html", html)
    print(f"{terminal.audit_outcome(catalogue.audit)}\n\nOpen {out / 'index.html'}")
    if terminal.differing(rows) or catalogue.audit.faults:
        raise Differs


@app.command()
@shared_options()
def run(
    dialect: "Dialect",
    requests: Annotated[
        Path, typer.Argument(help="Columns: period, reward, one for each resource.")
    ],
    budgets: Annotated[Path, _file("Columns: resource, budget, and optionally prediction.")],
    fit: Annotated[
        list[Path] | None,
        _file("Earlier requests, for the prediction and Paced's plan. Repeatable."),
    ] = None,
    time: Annotated[str, _column("Holds periods, dates or timestamps.")] = "period",
    reward: Annotated[str, _column("Holds the rewards.")] = "reward",
    request: Annotated[
        str | None, _column("Tells requests apart; 'row' if each row is one. Default: the time.")
    ] = None,
    ignore: Annotated[
        list[str] | None, _column("Has numbers, but is no resource. Repeatable.")
    ] = None,
    period: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="For times: such as 10s, 1min, 2h or 1d.")
    ] = None,
    policy: Annotated[
        list[str] | None, typer.Option(metavar="FILE.py:NAME", help="Your own, too. Repeatable.")
    ] = None,
    save_policy: Annotated[Path | None, _file("Write Paced, as fitted, for a service.")] = None,
    json: Annotated[Path | None, _file("Write the results as JSON.")] = None,
    decisions: Annotated[Path | None, _file("Write the row that each policy took, as CSV.")] = None,
    plot: Annotated[Path | None, _file("Draw prices and budgets, as .png, .pdf or .svg.")] = None,
    last_period: Annotated[
        int | None, typer.Option(min=1, max=10**7, help="If idle periods follow the last row.")
    ] = None,
    delta: Annotated[
        float, typer.Option(min=0.001, max=1, help="For λ(δ) and the Main Algorithm.")
    ] = 0.05,
    time_limit: Annotated[
        float, typer.Option(min=0, help="Seconds for the LP, and for the search for OPT.")
    ] = 10.0,
) -> None:
    """Backtest every policy on your own requests."""
    import bothworlds as bw
    from bothworlds_app.backtest import compute, doubts, present
    from bothworlds_app.scorecard.policy_file import from_file
    from bothworlds_kit.requests import read_requests

    if math.isnan(delta):
        raise ValueError("delta is NaN")
    if save_policy and not fit:
        raise ValueError("--save-policy writes what --fit learns, and that is missing")
    own = [*map(from_file, policy or ())]
    taken = [path.resolve() for path in (requests, budgets, *(fit or ()), *(p.path for p in own))]
    for path in filter(None, (json, decisions, plot, save_policy)):
        check_writable(path)
        if path.resolve() in taken:
            raise ValueError(f"{path}: is already an input or an output of this run")
        taken.append(path.resolve())
    suffix = picture_format(plot)

    log = read_requests(
        requests,
        budgets,
        time=time,
        reward=reward,
        request=request,
        ignore=ignore or (),
        period=period,
        last_period=last_period,
        **asdict(dialect),
    )
    offers, stock = log.offers, log.budgets
    fitted, notes = None, log.notes + doubts.about_periods(offers)
    if fit:
        earlier = [*map(log.earlier, fit)]
        for file in (one.offers for one in earlier):
            notes += (
                file.notes + doubts.about_periods(file) + doubts.about_history(file, offers, stock)
            )
        notes.append(
            f"the prediction is fitted on {', '.join(map(str, fit))}"
            + f", not taken from {budgets}" * (stock.prediction is not None)
        )
        fitted = compute.fitted_policy(earlier)
    for note in notes + doubts.about_budgets(offers, stock, compute.prediction_of(stock, fitted)):
        print(f"note: {note}", file=sys.stderr)

    document, tracks = compute.backtest(log, fitted, delta, time_limit, own)
    with printed_afterwards(present.text(document)):
        if json:
            write_json(json, document)
        if save_policy and fitted:
            bw.SavedPolicy(fitted, log.resources, log.units, log.period_seconds).save(save_policy)
        if decisions:
            write_atomically(decisions, present.decisions(offers, tracks))
        if plot:
            from bothworlds_app.backtest.picture import picture

            plan = None if fitted is None else fitted.plan
            write_atomically(plot, picture(document, offers, tracks, plan, requests.name, suffix))


@app.command()
def bench(
    parts: Annotated[
        list[str] | None, typer.Argument(help=f"Of {', '.join(PARTS)}. Default: all.")
    ] = None,
) -> None:
    """Measure speed and memory. 'shop' and 'search' are long, and 'log' needs 4 GB of disk."""
    from bothworlds_app.bench import measure, processor
    from bothworlds_kit.tables import Table

    for part in _chosen(parts, PARTS, "benchmark"):
        print(f"Measuring {part} ...", flush=True)
        print(
            Table(f"{part}, on {processor()}", ("what", "measured"), measure(part)).text(),
            flush=True,
        )


def _chosen(names: list[str] | None, known: tuple[str, ...], verb: str) -> Sequence[str]:
    for name in names or ():
        if name not in known:
            raise ValueError(
                f"nothing to {verb} is called {name!r}. Choose from {', '.join(known)}"
            )
    return names or known
