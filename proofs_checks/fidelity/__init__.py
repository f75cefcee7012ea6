"""The public policies against `bothworlds.reference`, period by period.

These judge our engine and no claim. Each is inconclusive unless its instances reach every branch
that it names.
"""

from collections import Counter
from itertools import product

from bothworlds.support.tasks import Settings, generator
from proofs_checks.checks import Evidence, Finding, Verdict, check
from proofs_checks.fidelity import algorithms, mixtures, options
from proofs_checks.fidelity.paths import PARTS, Departure, Exercise


def _part(exercise: Exercise, seed: int, indices: range) -> tuple[Counter[str], str | None]:
    reached = Counter[str]()
    for index in indices:
        try:
            reached.update(exercise(generator(seed, exercise.__name__, index), index))
        except Departure as departure:
            return reached, f"a difference in {departure}, on instance {index}"
    return reached, None


def _compare(settings: Settings, exercise: Exercise, count: int, *branches: str) -> Finding:
    count *= settings.pick(1, 4)
    tasks = product([exercise], [settings.seed], (range(i, count, PARTS) for i in range(PARTS)))
    parts = settings.map("fidelity", _part, tasks)
    reached = sum((found for found, _ in parts), Counter[str]())
    claimed = "no difference"
    for _, departure in parts:
        if departure:
            return Finding(Verdict.REFUTED, departure, claimed)
    counts = ", ".join(f"{branch} ({reached[branch]:,})" for branch in branches)
    complete = all(reached[branch] for branch in branches)
    return Finding(
        Verdict.SUPPORTED if complete else Verdict.INCONCLUSIVE,
        f"no difference on {count} instances, which reach {counts}",
        claimed,
    )


@check(Evidence.EXACT)
def descent(settings: Settings) -> Finding:
    """Greedy, MDA, SA and AA take the reference's actions, prices and steps, and have the
    documented defaults."""
    branches = "a tie", "an unaffordable action", "a price clipped at 0"
    return _compare(settings, algorithms.descent, 300, *branches, "a switch under the defaults")


@check(Evidence.EXACT)
def retuning(settings: Settings) -> Finding:
    """SA retunes its step as the reference does."""
    rises = (f"a rise with k={k}" for k in (2, 4, 8))
    return _compare(
        settings,
        algorithms.retuning,
        12,
        *rises,
        "a bracket's upper end",
        "a rise on falling prices",
    )


@check(Evidence.EXACT)
def main(settings: Settings) -> Finding:
    """The Main Algorithm releases, restarts and switches as the reference does."""
    branches = "no switch", "a switch", "a later switch", "an empty block", "a retuned block"
    return _compare(settings, algorithms.main, 400, *branches)


@check(Evidence.EXACT)
def assortments(settings: Settings) -> Finding:
    """On assortments the engine shows what the reference picks from all sets of products."""
    return _compare(settings, algorithms.assortments, 150, "a full assortment")


@check(Evidence.EXACT)
def variants(settings: Settings) -> Finding:
    """The other step rules and reference functions follow their definitions."""
    branches = "a bisection", "a grid by difference", "a grid by ratio", "a tuned step"
    return _compare(settings, options.variants, 24, *branches, "weighted", "entropy")


@check(Evidence.EXACT)
def benchmarks(settings: Settings) -> Finding:
    """The library's OPT, LP, dual function, α*, λ and best fixed price are those in fractions."""
    return _compare(settings, options.benchmarks, 150, "λ above 0", "a duality gap")


@check(Evidence.EXACT)
def shield(settings: Settings) -> Finding:
    """Our shield takes its reference's actions and makes its promise, in a whole run and live."""
    branches = "a refusal", "an expert's action", "no overruling", "a promise that is lowered"
    return _compare(settings, mixtures.shield, 60, *branches)


@check(Evidence.EXACT)
def blend(settings: Settings) -> Finding:
    """Our blend takes its reference's actions, in a whole run and live."""
    return _compare(settings, mixtures.blend, 60, "a rounding overruled", "a later policy's action")


@check(Evidence.EXACT)
def guard(settings: Settings) -> Finding:
    """Our guard takes its reference's actions and raises its alarms, in a whole run and live."""
    branches = "no alarm", "an alarm", "a capped proposal", "a sale after an alarm"
    return _compare(settings, mixtures.guard, 100, *branches)
