"""Steps in single claims' arguments, against independent answers."""

from fractions import Fraction

from bothworlds import reference
from proofs_checks import built_in
from proofs_checks.claims import lemma6
from proofs_checks.claims.prop2 import checks as prop2
from proofs_checks.claims.prop6 import checks as prop6
from proofs_checks.claims.prop6.counterexample import two_worlds
from proofs_checks.evidence.exact import assumptions, definitions


def test_faults_in_the_printed_construction_for_proposition_6():
    loss, delta, c = Fraction(1, 4), Fraction(1, 20), 16
    alpha = 1 / (c * delta)
    assert c > (1 - loss) / delta
    assert (alpha - 1) / (1 - loss - 1 / alpha) == -5  # the printed r̄
    _, second = two_worlds(2, 40)
    assert definitions.stationarity(second, delta) == 1 - Fraction(1, 2)
    assert assumptions.depletion_spread(second, (1 + Fraction(1, 10),), Fraction(1, 8)) >= 10


def test_no_policy_lies_below_the_frontier():
    for maker in built_in.BUILT_IN.values():
        point = prop6.place(maker)
        assert (
            point["shortfall"]
            >= prop6.frontier(Fraction(point["regret"]).limit_denominator(4800)) - 1e-9
        )


def test_the_binomial_bound_is_below_the_enumerated_probability():
    law = [(definitions.unit(1), Fraction(1, 2)), (definitions.unit(2), Fraction(1, 2))]

    def loses_at_price_two(path):
        reward = lambda part: reference.greedy(part, (2,)).reward  # noqa: E731
        return definitions.worst_split(path, Fraction(1, 2), reward) < reward(path)

    enumerated = sum(p for path, p in definitions.paths(law, 8, (4,)) if loses_at_price_two(path))
    assert prop2.uneven_halves(8, Fraction(1, 2)) == enumerated


def test_first_passage_dp_on_a_case_solved_by_hand():
    # With ε = 1/2 and μ = 1, only (x, y) = (1, 0) crosses in one step, and it must be balanced.
    assert lemma6.worst_crossing(2, 1, steps=1) == 0.5
