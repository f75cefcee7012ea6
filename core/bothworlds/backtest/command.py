"""The subcommand `run`. Heavy imports wait until it runs."""

import math
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import bothworlds as bw
from bothworlds.files import write_atomically
from bothworlds.support.cli import file_option, shared_options
from bothworlds.support.outputs import check_output, picture_format, printed_afterwards, write_json

if TYPE_CHECKING:
    from bothworlds.backtest.sheet import Dialect


def _column(text: str) -> Any:
    return typer.Option(metavar="COLUMN", help=text)


@shared_options()
def run(
    dialect: "Dialect",
    requests: Annotated[
        list[Path],
        typer.Argument(
            help="Columns: period, reward, one for each resource. Of several files, in order, each "
            "is fitted on the one before."
        ),
    ],
    budgets: Annotated[Path, file_option("Columns: resource, budget, and optionally prediction.")],
    fit: Annotated[
        list[Path] | None,
        file_option("Earlier requests, for the prediction and Paced's plan. Repeatable."),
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
    save_policy: Annotated[Path | None, file_option("Write a policy, for a service.")] = None,
    save: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Which it is: paced (the default), shield, prd and so on."
        ),
    ] = None,
    json: Annotated[Path | None, file_option("Write the results as JSON.")] = None,
    decisions: Annotated[
        Path | None, file_option("Write the row that each policy took, as CSV.")
    ] = None,
    plot: Annotated[
        Path | None, file_option("Draw prices and budgets, as .png, .pdf or .svg.")
    ] = None,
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
    from bothworlds.backtest import compute, output
    from bothworlds.backtest.requests import read_requests
    from bothworlds.support.policy_file import from_file

    if math.isnan(delta):
        raise ValueError("delta is NaN")
    if save and save not in output.NAMES:
        raise ValueError(f"--save must be one of {', '.join(output.NAMES)}, not {save!r}")
    if save and not save_policy:
        raise ValueError("--save chooses what --save-policy writes, and that is missing")
    several, files = len(requests) > 1, [*requests, *(fit or ())]
    if several and len({path.resolve() for path in files}) < len(files):
        raise ValueError(
            "a requests file is given twice, which would make the intervals too narrow"
        )
    own = [*map(from_file, policy or ())]
    taken = [path.resolve() for path in (*requests, budgets, *(fit or ()), *(p.path for p in own))]
    for path in filter(None, (json, decisions, plot, save_policy)):
        if path.resolve() in taken:
            raise ValueError(f"{path}: is already an input or an output of this run")
        taken.append(path.resolve())
    check_output(json, "a JSON result")
    check_output(decisions, "a file of decisions")
    check_output(plot, "a picture")
    check_output(save_policy, "a saved policy")
    suffix = picture_format(plot)

    options: dict[str, Any] = dict(
        budgets=budgets,
        time=time,
        reward=reward,
        request=request,
        ignore=ignore or (),
        period=period,
        last_period=last_period,
        **asdict(dialect),
    )
    histories = [fit or [], *([path] for path in requests[:-1])]
    tested = [*zip(requests, histories, strict=True)][several and not fit :]
    if several:
        from bothworlds.backtest import series
    documents, said = [], set[str]()
    for path, history in tested:
        log = read_requests(path, **options)
        earlier = [*map(log.earlier, history)]
        if several:
            series.check_order(earlier[-1], log)
            options["period"] = log.period_seconds and f"{log.period_seconds}s"
        fitted = _fitted(log, earlier, said)
        document, tracks = compute.backtest(log, fitted, delta, time_limit, own, brief=several)
        documents.append(document | {"file": str(path)} if several else document)

    if several:
        comparison = series.compared(documents)
        shown = series.text(comparison, [one["file"] for one in documents])
        written = {"format": compute.FORMAT, **comparison, "files": documents}
    else:
        shown, written = output.text(document), document
    with printed_afterwards(shown):
        if json:
            write_json(json, written)
        if save_policy:
            latest = compute.fitted_policy([log]) if several else fitted
            chosen = compute.built_in(log, latest, delta)[save or "paced"]
            bw.SavedPolicy(chosen, log.resources, log.units, log.period_seconds).save(save_policy)
        if decisions:
            write_atomically(decisions, output.decisions(log.offers, tracks))
        if plot:
            plan, title = None if fitted is None else fitted.plan, requests[-1].name
            write_atomically(
                plot, output.picture(document, log.offers, tracks, plan, title, suffix)
            )


def _fitted(
    log: "bw.RequestLog", earlier: "list[bw.RequestLog]", said: set[str]
) -> "bw.Paced | None":
    """It also prints the notes on these files that have not been `said`."""
    from bothworlds.backtest import compute, notes

    offers, stock, fitted, found = log.offers, log.budgets, None, log.notes
    if earlier:
        for file in (one.offers for one in earlier):
            found += file.notes + notes.about_history(file, offers, stock)
        found.append(
            f"the prediction is fitted on {', '.join(str(one.offers.source) for one in earlier)}"
            + (f", not taken from {stock.source}" if stock.prediction is not None else "")
        )
        fitted = compute.fitted_policy(earlier)
    for note in found + notes.about_budgets(offers, stock, compute.prediction_of(stock, fitted)):
        if note not in said:
            said.add(note)
            print(f"note: {note}", file=sys.stderr)
    return fitted
