"""Who caught what in the audit: as text, and as a product for the report."""

import textwrap
from itertools import groupby

from bothworlds_kit.console import spelled
from bothworlds_kit.publishing import Product, variant
from bothworlds_kit.tasks import Settings
from proofs_checks.audit.roster import ROSTER
from proofs_checks.audit.running import Audit, audited


def outcome(audit: Audit) -> str:
    if audit.faults:
        return f"THE AUDIT FAILS: {'; '.join(audit.faults)}."
    return (
        f"All {len(audit.caught_by)} mutants are caught, and each of the {len(audited())} "
        "supported checks and proofs catches at least one. A proof catches a mutant that fails "
        "one of the runs that Coq has confirmed. The checks of our engine against the reference "
        "take no part."
    )


def _by_kind(audit: Audit) -> list[tuple[str, list[str]]]:
    return [
        (kind.capitalize(), [f"{n}: {', '.join(audit.caught_by[n]) or 'SURVIVES'}" for n in names])
        for kind, names in groupby(audit.caught_by, lambda name: ROSTER[name].kind)
    ]


def _bullets(items: list[str], width: int) -> str:
    lines = (textwrap.fill(i, width, initial_indent="- ", subsequent_indent="  ") for i in items)
    return "\n".join(lines)


def render(audit: Audit, width: int) -> str:
    parts = [
        f"{kind}\n{_bullets([*map(spelled, items)], width)}" for kind, items in _by_kind(audit)
    ]
    return "\n\n".join([*parts, textwrap.fill(spelled(outcome(audit)), width)])


def product_of(audit: Audit, settings: Settings) -> Product:
    suffix, flags = variant(settings)
    parts = ["# Which check catches which wrong algorithm", textwrap.fill(outcome(audit), 100)]
    for kind, items in _by_kind(audit):
        parts += [f"## {kind}", _bullets([item.replace("*", r"\*") for item in items], 100)]
    rows = [{**row, "caught_by": " ".join(row["caught_by"])} for row in audit.document()["mutants"]]
    return Product(
        f"audit{suffix}",
        f"bothworlds reproduce audit{flags}",
        "synthetic",
        rows=rows,
        extra={f"audit{suffix}.md": "\n\n".join(parts) + "\n"},
    )
