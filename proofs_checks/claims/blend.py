"""Our blend: any mixture of policies, without a coin.

Formula: Blend ≥ Σ weight × reward − (1 + α*) r̄ √((m + 1) T) / 2

Statement: On every sequence, one deterministic policy earns the weighted mean of any policies'
rewards, less O(√T), and keeps within the budget.

Argument: Run each policy on a budget of its own, and let it propose an action. Scale rewards and
uses to [0, 1]. Of the proposals and declining, take the one that keeps our totals nearest to the
weighted mean of the policies' totals. The best is no worse than a random one, which adds only its
variance to the squared distance. So no total drifts by more than E = √((m + 1) T) / 2, and weights
that are smaller by a share Eα*/T leave room for that in the budget. To give each policy a share of
the budget would not do: on half the budget, greedy can lose nearly all its reward.
"""

import bothworlds as bw
from bothworlds import ours, reference
from bothworlds.reference import Action
from bothworlds_kit.tasks import Settings, generator
from proofs_checks.checking.check import Evidence, Finding, Proof, check
from proofs_checks.evidence.exact.cases import Case, instance_of
from proofs_checks.evidence.exact.definitions import phases, unit
from proofs_checks.evidence.sampling.phased import STRETCH, Trials, phased_case, tallies
from proofs_checks.evidence.tally import Promise, finding_of

KNOWN = (
    # With less than the whole budget, greedy sells out before the good requests.
    Case(phases((100, unit(1 / 2)), (100, unit(1)), (560, ()), budget=(200,)), (1 / 4,)),
    # The policies spend alike, and earn differently.
    Case(phases(*[(1, unit(1 / 16)), (1, unit(1))] * 380, budget=(380,)), (1 / 2,)),
    # A policy that ends with nothing left leaves no room for the drift.
    Case(phases((760, (Action(1, (1, 1 / 4)), Action(1, (1 / 4, 1)))), budget=(300, 400)), (0, 1)),
)


def _trials(seed: int, index: int) -> Trials:
    case = phased_case(seed, index, KNOWN)
    problem, prices = case.problem, case.prices
    weights = generator(seed, "blend", index).dirichlet([1, 1, 1]).tolist()

    paths = reference.greedy(problem, prices), reference.mirror_descent(problem, prices, 1 / 8)
    mix = [*zip((weights[0], 1 - weights[0]), map(ours.plan_of, paths), strict=True)]
    plan = ours.blend(problem, mix)
    for j, budget in enumerate(problem.budget):
        if (excess := sum(action.use[j] for action in plan) - budget) > 0:
            yield (excess, 0), f"{case}: the reference overspends"

    instance = instance_of(problem, STRETCH)
    policies = bw.Greedy(prices), bw.MirrorDescent(0), bw.Greedy(0)
    rewards = [bw.run(policy, instance).reward for policy in policies]
    cost = ours.blend_cost(ours.Setting.of(problem), instance.horizon)
    for shares in weights, (1, 0, 0):
        blended = bw.run(bw.Blend(policies, shares), instance).reward
        mean = reference.dot(tuple(shares), tuple(rewards))
        yield Promise(mean, cost, blended), f"{case}, each period {STRETCH} times; {shares}"


@check(Evidence.STATISTICAL)
def stated(settings: Settings) -> Finding:
    """The blend keeps within the budget, and earns the weighted mean less its bound. We try random
    phases and weights, with one to three resources and T = 194,560."""
    found = tallies(settings, _trials, settings.pick(16, 96))
    return finding_of(found, "{} runs", "Σ weight × reward − Blend ≤ (1+α*) r̄ √((m+1)T)/2")


proof = Proof(stated, "any m", ["blend_earns"])
