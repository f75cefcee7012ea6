"""The `bothworlds` command. Heavy imports wait until a subcommand runs."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bothworlds_app.backtest.command import run
from bothworlds_kit.commands import Differs, launch
from bothworlds_kit.files import (
    check_writable,
    picture_format,
    printed_afterwards,
    write_atomically,
    write_json,
)
from bothworlds_kit.options import FIGURES, Out, file_option, shared_options

if TYPE_CHECKING:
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

Rossmann = Annotated[Path | None, file_option("Kaggle's train.csv, for Figure 1.")]
HM = Annotated[Path | None, typer.Option(metavar="PATH", help="Kaggle's H&M files, for Figure 3.")]
Airline = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Topaloglu's networks, for Paced.")
]


def main() -> None:
    """What a script that an earlier release installed still calls."""
    launch(app)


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
    json: Annotated[Path | None, file_option("Also write the results here.")] = None,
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
    settings: "Settings",
    json: Annotated[Path | None, file_option("Also write the results here.")] = None,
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
    plot: Annotated[Path | None, file_option("Draw the runs, as .png, .pdf or .svg.")] = None,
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
    baseline: Annotated[
        Path | None, file_option("Default: the one that ships with the package.")
    ] = None,
    write: Annotated[Path | None, file_option("Measure a new baseline and store it here.")] = None,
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


app.command()(run)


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
