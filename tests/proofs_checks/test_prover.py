"""The prover against exact fractions, and against scripts that try to prove what is false."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bothworlds import reference
from bothworlds.reference import Action, Problem
from bothworlds_kit.tasks import Settings
from proofs_checks.check import Verdict
from proofs_checks.evidence.proof import periods, solving, terms
from proofs_checks.evidence.proof.printing import formulas, smtlib
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.terms import all_of, any_of, between, choose, implies, total
from strategies import grid, priced_problems, steps


def judged(script):
    return solving.judge(script, Verdict.SUPPORTED, "", Settings(jobs=1, cache=False))


def gauss(first=0, added=1, claim=0, stronger=1):
    def script(proof):
        t, n, sum_ = proof.wholes("t n sum")
        proof.given(n >= 0)
        with proof.induction("Sum", n, {t: 0, sum_: first}, 2 * sum_ == t * (t + 1)) as after:
            after[sum_] = sum_ + t + added
        exact = n * (n + 1) / 2
        proof.conclude(sum_ >= exact + claim, stronger=sum_ >= exact + stronger)

    return script


def test_a_true_induction_is_proved_and_shown_as_a_formula():
    finding = judged(gauss())
    assert (finding.verdict, len(finding.outline.obligations)) == (Verdict.SUPPORTED, 3)
    assert finding.outline.invariants == {"Sum": ["2·sum = t·(t + 1)"]}


def contradictory(proof):
    (x,) = proof.reals("x")
    proof.given(x > 0, x < 0)
    proof.conclude(x == 1, stronger=x == 2)


def no_round_can_happen(proof):
    t, x = proof.wholes("t x")
    with proof.induction("Loop", 5, {t: 0, x: 0}, x == 0) as after:
        proof.given(x > 0)
        after[x] = x + 1
    proof.conclude(x == 0, stronger=False)


def leaks_from_an_aside(proof):
    (x,) = proof.reals("x")
    with proof.aside("Aside"):
        proof.given(x > 0)
    proof.conclude(x > 0, stronger=x > 1)


def sums_what_holds_of_one(proof):
    (v,) = proof.vectors("v")
    proof.given(between(0, v, 1))
    proof.add_up("At most 1", total(v) <= 1)
    proof.conclude(True, stronger=False)


def uses_a_lemma_without_its_premise(proof):
    def halve(proof):
        (x,) = proof.reals("x")
        proof.given(x >= 0)
        proof.show("Half is less", x / 2 <= x)
        return [x], []

    (y,) = proof.reals("y")
    proof.lemma("Halving", halve)(y)
    proof.conclude(y / 2 <= y, stronger=False)


def ignores_a_failing_case(proof):
    (x,) = proof.reals("x")

    def root():
        if x < 0:
            raise ValueError
        return (x,)

    proof.conclude(proof.run(root)[0] >= 0, stronger=False)


@pytest.mark.parametrize(
    ("script", "fault"),
    [
        (gauss(first=1), "a case against 'Sum: start'"),
        (gauss(added=2), "a case against 'Sum: step'"),
        (gauss(claim=1, stronger=2), "a case against 'end'"),
        (gauss(stronger=0), "also gives 'a slightly stronger claim'"),
        (contradictory, "also gives 'a slightly stronger claim'"),
        (no_round_can_happen, "also gives 'Loop: a contradiction'"),
        (leaks_from_an_aside, "a case against 'end'"),
        (sums_what_holds_of_one, "a case against 'At most 1, over the resources'"),
        (uses_a_lemma_without_its_premise, "a case against 'end'"),
        (ignores_a_failing_case, "a case against 'end'"),
    ],
)
def test_a_false_or_empty_proof_is_broken_at_its_step(script, fault):
    finding = judged(script)
    assert (finding.verdict, finding.broken) == (Verdict.INCONCLUSIVE, True)
    assert finding.measured.endswith(fault)


def test_giving_up_is_inconclusive_and_breaks_nothing(monkeypatch):
    monkeypatch.setattr(solving, "RESOURCE_LIMIT", 20)
    finding = judged(gauss())
    assert (finding.verdict, finding.broken) == (Verdict.INCONCLUSIVE, False)
    assert "gave up" in finding.measured


def loop(proof, start, length=3, body=lambda x: x, premise=None):
    (t,) = proof.wholes("t")
    with proof.induction("Loop", length, {t: 0, **start}, True) as after:
        if premise is not None:
            proof.given(premise)
        after.update({x: body(x) for x in start})
    return [*start]


def lemma_on(argue):
    return lambda p, x, k, v: p.lemma("Lemma", lambda proof: (argue(proof), []))


def about_a_vector(proof):
    (v,) = proof.vectors("v")
    proof.given(v >= 0)
    proof.add_up("Sum", total(v) >= 0)
    return [v]


def concludes_in_an_aside(proof, x, k, v):
    with proof.aside("Aside"):
        proof.conclude(proof.given(x > 0), stronger=x > 1)


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda p, x, k, v: max(x, 0), "no truth value"),
        (lambda p, x, k, v: p.show("Step", x > 0, using=[x > 1]), "uses what is no fact"),
        (lambda p, x, k, v: p.add_up("Sum", total(v) >= v), "outside the sums"),
        (lambda p, x, k, v: (p.given(x == 0), loop(p, {x: 0})), "state is not new"),
        (lambda p, x, k, v: loop(p, {k: 0}, length=x), "length is not a whole number"),
        (lambda p, x, k, v: loop(p, {k: 0}, body=lambda k: k / 2), "must be a whole number"),
        (lambda p, x, k, v: loop(p, {x: 0}, body=lambda x: v), "must be one number"),
        (lemma_on(about_a_vector), "not about vectors"),
        (lemma_on(lambda p: [p.name("half", 0.5)]), "not free"),
        (lemma_on(lambda p: loop(p, {p.reals("y")[0]: 0})), "not free"),
        (lemma_on(lambda p: loop(p, {}, premise=p.reals("y")[0] > 0)), "given in each round"),
        (lemma_on(lambda p: [p.given(p.reals("y")[0] > 0)][1:]), "not listed"),
        (concludes_in_an_aside, "within a loop or an aside"),
        (lambda p, x, k, v: None, "concludes nothing"),
    ],
)
def test_a_rule_refuses_what_would_make_it_unsound(misuse, message):
    finding = judged(lambda p: misuse(p, *p.reals("x"), *p.wholes("k"), *p.vectors("v")))
    assert (finding.verdict, message in finding.measured) == (Verdict.INCONCLUSIVE, True)


OPERATIONS = [
    lambda a, b, c: a + b - c,
    lambda a, b, c: a - (b - c),
    lambda a, b, c: -a * b,
    lambda a, b, c: 2 * (3 * a) / (1 + b * b),
    lambda a, b, c: choose(any_of(a < b, b == c), a, c),
    lambda a, b, c: choose(implies(a != b, all_of(a >= c, b > c)), b, c),
    lambda a, b, c: terms.larger(a, terms.smaller(b, c)),
]
VALUES = st.sampled_from([0, 1, -2, Fraction(1, 3), Fraction(-5, 2)])
TREES = st.recursive(
    st.sampled_from("xy") | VALUES, lambda part: st.tuples(st.sampled_from(OPERATIONS), *[part] * 3)
)


def worked_out(tree, names):
    if isinstance(tree, tuple):
        return tree[0](*(worked_out(part, names) for part in tree[1:]))
    return names[tree] if isinstance(tree, str) else Fraction(tree)


@settings(max_examples=60)
@given(TREES, VALUES, st.integers(-2, 2))
def test_a_term_means_to_the_solver_what_it_means_in_fractions(tree, real, whole):
    proof = Proof()
    x, y = *proof.reals("x"), *proof.wholes("y")
    term = worked_out(tree, {"x": x, "y": y})
    value = worked_out(tree, {"x": Fraction(real), "y": Fraction(whole)})
    assert terms.substituted(term, {x: real, y: whole}) == value
    queries = (smtlib([x == real, y == whole], term == value + error) for error in (0, 1))
    assert [solving.answer(query, 10**6) for query in queries] == ["unsat", "sat"]


def test_formulas_keep_their_meaning_and_lose_needless_numbers():
    proof = Proof()
    proof.reals("a")
    a, b, other_b = proof.reals("a b b")
    shown = [a - (b - 1), -(a + b), between(0, a, b), any_of(all_of(a < 0, b < 0), a == other_b)]
    assert formulas(shown[:3]) == ["a − (b − 1)", "−(a + b)", "0 ≤ a ≤ b"]
    assert formulas(shown[3:]) == ["(a < 0 and b < 0) or a = b_2"]


@pytest.mark.parametrize("algorithm", [periods.greedy, periods.mda, periods.aa])
def test_a_period_on_unknowns_is_the_period_on_numbers(algorithm):
    proof = Proof()
    unknowns = r, g, other_r, other_g, price, left, rate, step = proof.reals("r g r g μ left ρ η")
    menu = Action(r, (g,)), Action(other_r, (other_g,))
    move = periods.period(proof, algorithm, menu, (price,), (left,), (rate,), step)

    @settings(max_examples=60)
    @given(st.tuples(*[grid(3, 2)] * 8))
    def agrees(numbers):
        r, g, other_r, other_g, price, left, rate, step = numbers
        problem = Problem(((Action(r, (g,)), Action(other_r, (other_g,))),) * 5, (5 * rate,))
        now, following, *_ = algorithm(problem, (price,), step, (left,))
        values = dict(zip(unknowns, numbers, strict=True))
        found = [terms.substituted(x, values) for x in (move.reward, *move.left, *move.prices)]
        assert found == [now.action.reward, *now.remaining, *following.prices]

    agrees()


@given(priced_problems(), steps)
def test_what_the_proofs_assume_of_menus_and_resources_is_true_of_real_runs(case, step):
    problem, prices = case
    left = problem.budget
    path = reference.mirror_descent(problem, prices, step)
    for menu, now, following in zip(problem.requests, path, path[1:], strict=False):
        for rival in menu:
            costs = [reference.dot(now.prices, action.use) for action in (now.action, rival)]
            lacking = int(not reference.fits(rival, left))
            two = (
                Action(now.action.reward, (costs[0], 0)),
                Action(rival.reward, (costs[1], lacking)),
            )
            again = reference.decide(two, (1, 0), (max(costs), 0)).action
            assert (again.reward, again.use[0]) == (now.action.reward, costs[0])
        for j, (price, use) in enumerate(zip(now.prices, now.action.use, strict=True)):
            alone = Problem(((Action(price * use + 1, (use,)),), ()), (2 * problem.rate[j],))
            _, then = reference.mirror_descent(alone, (price,), step, (left[j],))
            assert (*then.remaining, *then.prices) == (now.remaining[j], following.prices[j])
        left = now.remaining
