"""What `bothworlds reproduce evidence audit` writes."""

from collections.abc import Sequence

from bothworlds_app.present import plots, replays, terminal
from bothworlds_kit.publishing import Product, variant
from bothworlds_kit.tasks import Settings
from proofs_checks import runner
from proofs_checks.audit.running import Audit
from proofs_checks.showing import pictures


def _page(title: str, text: str) -> str:
    return f"# {title}\n\n```text\n{text}\n```\n"


def of_verdicts(results: Sequence[runner.Result], settings: Settings) -> list[Product]:
    """The verdicts, each counterexample's certificate and picture, and the figures of growth."""
    suffix, flags = variant(settings)
    command = f"bothworlds reproduce evidence{flags}"
    found = [result.as_row(local=False) for result in results]
    columns = "id", "verdict", "evidence", "measured", "claimed", "statement"
    rows = [{column: row[column] for column in columns} for row in found]
    page = _page("Verdicts, with 95% intervals", terminal.verdicts(found, width=100))
    extra: dict[str, str | bytes] = {f"verdicts{suffix}.md": page}
    for name, text in runner.certificate_files(results).items():
        extra[f"certificates{suffix}/{name}"] = text
    for result in results:
        if scene := result.scene():
            name = result.check.id
            extra[f"counterexamples{suffix}/{name}.png"] = pictures.picture(
                replays.caption(name), scene
            )
    series = {row["id"]: row["series"] for row in found}
    verdicts = Product(f"verdicts{suffix}", command, "synthetic", rows=rows, extra=extra)
    return [verdicts, *plots.products_of(series, suffix, command)]


def of_audit(audit: Audit, settings: Settings) -> Product:
    suffix, flags = variant(settings)
    page = _page("Which check catches which wrong algorithm", terminal.catches(audit, width=100))
    rows = [{**row, "caught_by": " ".join(row["caught_by"])} for row in audit.document()["mutants"]]
    name, command = f"audit{suffix}", f"bothworlds reproduce audit{flags}"
    return Product(name, command, "synthetic", rows=rows, extra={f"{name}.md": page})
