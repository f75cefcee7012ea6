"""The subcommands verify, replay and guard. Heavy imports wait until a command runs."""

from pathlib import Path
from typing import Annotated

import typer

from bothworlds._cli import Differs
from bothworlds._output import check_writable, printed_afterwards, write_atomically, write_json
from proofs_checks.options import (
    Jobs,
    NoCache,
    Profile,
    ProfileOption,
    Scheduler,
    Seed,
    settings_of,
)

app = typer.Typer()


@app.command()
def verify(
    claims: Annotated[list[str] | None, typer.Argument(help="Such as prop1. Default: all.")] = None,
    policy: Annotated[
        str | None,
        typer.Option(
            metavar="FILE.py:NAME", help="Put your own policy through the trials instead."
        ),
    ] = None,
    json: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the results here.")
    ] = None,
    certificates: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write each refutation's certificate here.")
    ] = None,
    profile: ProfileOption = Profile.QUICK,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    no_cache: NoCache = False,
) -> None:
    """Give the paper's claims their verdicts. Exits 1 if one differs from the record."""
    from proofs_checks import runner, verdict_table

    checks, settings = (
        runner.select(claims or ()),
        settings_of(profile, seed, jobs, scheduler, no_cache),
    )
    check_writable(json)
    check_writable(certificates, folder=True)
    if policy:
        from proofs_checks import policy_file, scorecard

        if claims or certificates:
            raise ValueError("--policy runs trials of its own: leave out claims and --certificates")
        card = scorecard.compile_card(policy_file.from_file(policy), settings)
        with printed_afterwards(scorecard.render(card)):
            if json:
                write_json(json, card)
        return
    results = runner.examine_all(checks, settings)
    document = runner.document(results, settings)
    with printed_afterwards(verdict_table.render(document["checks"])):
        if json:
            write_json(json, document)
        if certificates:
            for name, text in runner.certificate_files(results).items():
                write_atomically(certificates / name, text)
    if verdict_table.differing(document["checks"]):
        raise Differs


@app.command()
def replay(certificates: Annotated[list[Path], typer.Argument(help="JSON files.")]) -> None:
    """Recompute certificates in exact fractions. Exits 1 if the numbers do not follow."""
    from proofs_checks.certificates import replay as replay_file

    failed = False
    for path in certificates:
        result = replay_file(path)
        print(f"{path}: {result.claim}\n  {result.meaning}")
        for name, value in result.numbers.items():
            print(
                f"  {name} = {value}" if len(str(value)) < 24 else f"  {name} ≈ {float(value):.9g}"
            )
        print(*(f"  DOES NOT REPLAY: {fault}" for fault in result.faults), sep="\n", end="")
        print("" if result.faults else "  Replays: the numbers follow, and left exceeds right.")
        failed |= bool(result.faults)
    if failed:
        raise Differs


@app.command()
def guard(
    baseline: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Default: the one that ships with the package."),
    ] = None,
    write: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Measure a new baseline and store it here.")
    ] = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    no_cache: NoCache = False,
) -> None:
    """Compare regret slopes and levels with the baseline. Exits 1 if a guard trips."""
    from proofs_checks import guards

    settings = settings_of(Profile.QUICK, seed, jobs, scheduler, no_cache)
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
