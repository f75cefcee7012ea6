"""Our frontier: what can be had without the paper's assumptions.

Formula: c + r (1 − 1/α*) = 1

Statement: Say that an algorithm has consistency c if it earns c PRD − o(T), and robustness r if it
earns r OPT/α* − o(T), on every sequence. A blend attains each point of this line with r from 0 to
1, and no algorithm passes it for every ratio of rewards. To earn max{OPT/α*, PRD} would be
c = r = 1, which is beyond it if α* > 1. So the maximum needs assumptions, as the paper has them.

Argument: Blend greedy at weight 1 − r with mirror descent at weight r. By Proposition 3 that earns
(1 − r) PRD + r OPT/α*, less O(√T), and OPT is at least PRD. For the limit, offer α* phases worth 1,
K, K², …, each able to use the whole budget, and stop after any of them. The prediction 0 is perfect
if the first is the last, so a share c of the budget must go there. Each later phase needs nearly
r/α* of it. That takes a large K. Where the ratio of rewards is bounded, more can be had. The paper
names earlier work on such trade-offs for special cases, and we do not claim that the line is new.
"""

from fractions import Fraction
from itertools import product

import bothworlds as bw
from bothworlds import ours
from bothworlds_kit import Row
from bothworlds_kit.tasks import Settings
from proofs_checks.checking.check import Evidence, Finding, Proof, check, guarantee, holds
from proofs_checks.claims.prop5 import rising
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case, floats, instance_of
from proofs_checks.evidence.exact.definitions import phases, unit
from proofs_checks.evidence.optimal import bounds
from proofs_checks.evidence.optimal.bounds import Scenario
from proofs_checks.evidence.optimal.solving import best_level
from proofs_checks.evidence.sampling.phased import STRETCH, Trials, phased_case, tallies
from proofs_checks.evidence.tally import Promise, finding_of

KNOWN = (
    Case(phases((380, unit(1 / 16)), (380, ()), budget=(380,)), (0,)),
    Case(phases((380, unit(1 / 16)), (380, unit(1)), budget=(380,)), (0,)),
)


def _trials(seed: int, index: int) -> Trials:
    case = phased_case(seed, index, KNOWN)
    instance, follower = instance_of(case.problem, STRETCH), bw.Greedy(floats(case.prices))
    setting, horizon = ours.Setting.of(case.problem), instance.horizon
    alpha, start = setting.alpha_star, (0,) * instance.resources
    prd, robust = bw.run(follower, instance).reward, bw.relaxation(instance).value / alpha
    descent = ours.descent_cost(setting, start, horizon**-0.5, horizon, setting.top_reward / alpha)
    for r in (1 / 4, 3 / 4):
        reward = bw.run(bw.Blend([follower, bw.MirrorDescent(0)], [1 - r, r]), instance).reward
        cost = ours.blend_cost(setting, horizon) + r * descent
        label = f"{case}, each period {STRETCH} times; r = {r}"
        yield Promise((1 - r * (1 - 1 / alpha)) * prd, cost, reward), f"{label}: consistency"
        yield Promise(r * robust, cost, reward), f"{label}: robustness"


@guarantee(Evidence.STATISTICAL, {"ignores the prediction": "Its mirror descent takes none."})
def stated(settings: Settings) -> Finding:
    """The blend of PRD and MDA at weights 1 − r and r is on the line, up to a bound of order √T."""
    found = tallies(settings, _trials, settings.pick(12, 96))
    return finding_of(found, "{} bounds", "Blend ≥ max{c PRD, r OPT/α*} − O(√T)")


def best_consistency(alpha: int, growth: int, robustness: Fraction) -> Fraction:
    """Of any randomised algorithm that has this robustness on the rising sequences."""
    worlds = [rising(growth, 4, alpha, active) for active in range(1, alpha + 1)]
    scenarios = [Scenario(worlds[0], 0, definitions.greedy_reward(worlds[0], (0,)))]
    scenarios += [Scenario(w, robustness * definitions.optimum(w) / alpha, 0) for w in worlds[1:]]
    return Fraction(bounds.ceiling(scenarios, best_level(scenarios)[1]))


@check(Evidence.OPTIMAL)
def limit(settings: Settings) -> Finding:
    """On the rising sequences, the best consistency of any randomised algorithm is on or above the
    line, by at most (α* − 1)/K."""
    series: list[Row] = []
    for alpha, growth, r in product((2, 3, 4), (10, 100), (Fraction(1, 2), Fraction(1))):
        beyond = best_consistency(alpha, growth, r) + r * (1 - Fraction(1, alpha)) - 1
        share = float(beyond * growth / (alpha - 1))
        series.append({"alpha": alpha, "growth": growth, "robustness": float(r), "share": share})
    shares = [row["share"] for row in series]
    return Finding(
        holds(min(shares) >= 0 and max(shares) <= 1),
        f"beyond the line by {min(shares):.2f} to {max(shares):.2f} of (α*−1)/K",
        "1 ≤ c + r(1 − 1/α*) ≤ 1 + (α*−1)/K",
        series,
    )


proof = Proof(stated, "any m", ["frontier_is_attained"])
limit_proof = Proof(limit, "every rational α*", ["frontier_is_not_passed"])
