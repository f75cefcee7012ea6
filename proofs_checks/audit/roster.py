"""The wrong algorithms. Each is one mistake, made in the shipped source wherever that line occurs.

Most lines occur twice: in the reference, which exact checks run, and in the policies, which sampled
ones run. The compiled loop cannot be edited, so a mistake inside it is made in the reference alone.
"""

from typing import NamedTuple

from proofs_checks.audit.editing import Edit

REFERENCE = "bothworlds.reference:"
POLICIES = "bothworlds.policies:"
DEFINITIONS = "proofs_checks.evidence.exact.definitions:"
MAIN = f"{POLICIES}MainAlgorithm._steer"
TEST = f"{POLICIES}MainAlgorithm._should_switch"
OURS = "bothworlds.ours:"
MIXING = "bothworlds.mixing.policies:"
GUARD = f"{MIXING}Guarded._steer"
RULE = "bothworlds.step_rules:PrintedRule._schedule"
BISECTION = "bothworlds.step_rules:root_finding_bisection"

LAZY = "lazy"


class Mutant(NamedTuple):
    name: str
    kind: str
    edits: tuple[Edit, ...]


def _descent(start: str = "price", factor: str = "1") -> list[Edit]:
    """Every price update starts from `start` in place of `price`, with its step times `factor`."""
    prices = f"tuple({start} for price in prices)"
    restart = f"(lambda prices, step, h: run.restart({prices}, step * {factor}, h))("
    policies = ("MirrorDescent", "AdversarialArrival", "StochasticArrival")
    return [
        *(Edit(f"{POLICIES}{policy}._steer", "run.restart(", restart) for policy in policies),
        Edit(f"{REFERENCE}mirror_descent", "", f"prices, step = {prices}, step * {factor}"),
    ]


def _optimum(factor: str) -> list[Edit]:
    budget = f"tuple(amount * {factor} for amount in problem.budget)"
    return [
        Edit(f"{DEFINITIONS}optimum", "", f"problem = Problem(problem.requests, {budget})"),
        Edit(
            "bothworlds.hindsight.optimum:offline_optimum",
            "",
            f"instance = replace(instance, budget=instance.budget * {factor})",
        ),
        Edit(
            "proofs_checks.evidence.optimal.solving:expected_optimum",
            "",
            f"units = units * {factor}",
        ),
    ]


_BY_KIND: dict[str, dict[str, list[Edit]]] = {
    LAZY: {
        "sells nothing": _descent("10**9", "0"),
        "accepts everything": _descent("0", "0"),
        "ignores the prediction": _descent("0"),
        "never moves": _descent(factor="0"),
    },
    "decision and update": {
        "greedy ignores its prices": [
            Edit(f"{POLICIES}Greedy._steer", "self.prices", "0"),
            Edit(f"{REFERENCE}greedy", "", "prices = (0,) * len(prices)"),
        ],
        "overspends": [
            Edit("bothworlds.engine.descent:Descent.release", "* share", "* float('inf')"),
            Edit(f"{REFERENCE}decide", "minus(remaining, action.use)", "remaining"),
        ],
        "flipped gradient": _descent(factor="-1"),
        "no projection": [
            Edit(
                f"{REFERENCE}next_prices",
                "max(price - period.step * slope, 0)",
                "price - period.step * slope",
            )
        ],
        "starts at twice the prediction": _descent("2 * price"),
        "step 1,000 times too large": _descent(factor="1000"),
        "step 1,000 times too small": _descent(factor="1 / 1000"),
        "AA's step is ε/√T": [
            Edit(f"{POLICIES}AdversarialArrival._steer", "/ horizon", "/ horizon**0.5"),
            Edit(f"{REFERENCE}adversarial_arrival", "", "epsilon *= math.isqrt(problem.horizon)"),
        ],
    },
    "retuning": {
        "never retunes": [Edit(RULE, "(2, 4, 8)", "()")],
        "retunes with k = 2 alone": [Edit(RULE, "(2, 4, 8)", "(2,)")],
        "replays twice too many periods": [Edit(RULE, "// (2 * k)", "// k")],
        "α is 16 times too large": [Edit(RULE, "32**2 * c", "128**2 * c")],
        "β is left out": [Edit(RULE, "(32 * c * reach[at]) ** 2", "0 * c")],
        "bisects the wrong way": [Edit(BISECTION, "middle <= psi", "middle > psi")],
        "always takes the bracket's upper end": [
            Edit(BISECTION, "/ high, high, low)", "/ high, high, high)")
        ],
    },
    "blocks and switch": {
        "releases everything at once": [Edit(MAIN, "run.release(end)", "run.release(stop)")],
        "carries nothing over": [
            Edit(
                MAIN,
                "run.release(end)",
                "run.state.limit[:] = run.state.spent + run.instance.rate * (end - start)",
            )
        ],
        "does not restart its prices": [
            Edit(
                MAIN,
                "stochastic._steer(run, end)",
                "(run.until(end) if start else stochastic._steer(run, end))",
            )
        ],
        "never switches": [Edit(TEST, "", "return False")],
        "always switches": [Edit(TEST, "", "return True")],
        "tests against OPT on the whole budget": [
            Edit(
                TEST,
                "optimum_exceeds(past,",
                "optimum_exceeds(Instance(past.horizon, run.instance.budget, past._requests),",
            )
        ],
        "releases nothing at the switch": [Edit(MAIN, "run.release(stop)", "pass")],
        "keeps SA's prices at the switch": [
            Edit(
                MAIN,
                "yield from adversarial._steer(run, stop)",
                "run.set_step((self.epsilon or 0) / stop); yield from run.until(stop)",
            )
        ],
    },
    "our algorithms": {
        "the blend leaves no room for its drift": [Edit(f"{OURS}kept_share", "", "return 1")],
        "the blend's weights are equal": [
            Edit(f"{MIXING}_blend", "", "weights = [1 / len(weights)] * len(weights)"),
            Edit(f"{OURS}blend_within", "keep * weight", "keep / len(mix)"),
        ],
        "the blend's policies get half the budget": [
            Edit("bothworlds.mixing.shadows:shadow_of", "horizon - start)", "horizon // 2)")
        ],
        "the guard never raises the alarm": [
            Edit(f"{MIXING}Guarded._promise", "", "return 0.0"),
            Edit(f"{OURS}promise", "", "return 0"),
        ],
        "the guard always raises the alarm": [
            Edit(f"{MIXING}Guarded._promise", "", "return np.inf"),
            Edit(f"{OURS}promise", "", "return math.inf"),
        ],
        "the guard has no cap": [
            Edit(GUARD, "(lead, stop)", "(float(stop), stop)"),
            Edit(f"{OURS}capped", "", "lead = problem.horizon"),
        ],
        "the guard follows only the prediction after an alarm": [
            Edit(GUARD, "shadows, weights,", "shadows, (1, 0),"),
            Edit(f"{OURS}guarded", "(trust, followed)", "(1, followed)"),
        ],
        "shading raises the prediction": [Edit(f"{OURS}shaded", "1 - sigma", "1 + sigma")],
        "the two prices are swapped": [Edit(f"{OURS}two_prices", "if on_pace", "if not on_pace")],
    },
    "benchmark": {
        "α* is 1": [Edit(f"{DEFINITIONS}alpha_star", "", "return 1")],
        "α* is doubled": [Edit(f"{DEFINITIONS}alpha_star", "return max", "return 2 * max")],
        "λ is 0": [Edit(f"{DEFINITIONS}stationarity", "", "return 0")],
        "λ forgets what follows the cut": [
            Edit("bothworlds.measures:stationarity", "in parts)", "in parts[:1])")
        ],
        "OPT has twice the budget": _optimum("2"),
        "OPT has half the budget": _optimum("1 // 2"),
    },
    "hypothesis": {
        "Lemma 6 lets E x exceed E y": [
            Edit("proofs_checks.claims.lemma6:is_fair", "drift <= 0", "drift <= 1")
        ],
    },
}

ROSTER = {
    name: Mutant(name, kind, tuple(edits))
    for kind, mutants in _BY_KIND.items()
    for name, edits in mutants.items()
}
