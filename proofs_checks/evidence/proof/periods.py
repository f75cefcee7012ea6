"""One period of the reference, run on unknowns. Every proof about an algorithm comes here."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from bothworlds import reference
from bothworlds.reference import Action, Menu, Number, Path, Problem, Vector
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.terms import (
    Condition,
    all_of,
    between,
    choose,
    count,
    implies,
    larger,
    total,
)

ANY_PERIOD = (
    "the first period stands for each: The reference's loop passes on its prices and stock and "
    "nothing else, and the horizon enters only through ρ and the step. We run a first period from "
    "any prices and stock, and compare a chain of those with one longer run in fractions."
)
ANY_MENU = (
    "two actions stand for a menu: The reference takes a maximum, so from any part of a menu that "
    "holds its choice it makes that choice again. We run it on the two actions that a step "
    "compares."
)
ANY_M = (
    "one resource stands for each: The reference sees an action's resources only through their "
    "cost and whether they fit, and treats each price and each stock by the same line. We run it "
    "on those two, and on resource j."
)

# Given a problem, the prices, the step and the stock.
Algorithm = Callable[[Problem, Vector, Number, Vector], Path]


def greedy(problem: Problem, prices: Vector, step: Number, stock: Vector) -> Path:
    return reference.greedy(Problem(problem.requests, stock), prices)


def mda(problem: Problem, prices: Vector, step: Number, stock: Vector) -> Path:
    return reference.mirror_descent(problem, prices, step, stock)


def aa(problem: Problem, prices: Vector, step: Number, stock: Vector) -> Path:
    return reference.adversarial_arrival(problem, prices, step * problem.horizon, stock)


class Move(NamedTuple):
    reward: Number
    use: Vector
    left: Vector  # afterwards
    prices: Vector  # for the next period


def period(
    proof: Proof,
    algorithm: Algorithm,
    menu: Menu | Callable[[], Menu],
    prices: Vector,
    left: Vector,
    rate: Vector = (),
    step: Number = 0,
) -> Move:
    """A menu that depends on unknowns, such as the time, is given as a function."""
    proof.assume(ANY_PERIOD, tried=_restarts_agree(algorithm))
    m = len(prices)

    def entries() -> tuple[Number, ...]:
        move = _first(algorithm, menu() if callable(menu) else menu, prices, left, rate, step)
        return move.reward, *move.use, *move.left, *move.prices

    reward, *rest = proof.run(entries)
    return Move(reward, (*rest[:m],), (*rest[m : 2 * m],), (*rest[2 * m :],))


def _first(
    algorithm: Algorithm, menu: Menu, prices: Vector, left: Vector, rate: Vector, step: Number
) -> Move:
    """An idle period follows, which shows what the loop has passed on."""
    budget = tuple(2 * amount for amount in rate) or (0,) * len(prices)
    now, following = algorithm(Problem((menu, ()), budget), prices, step, left)
    return Move(*now.action, following.remaining, following.prices)


def _restarts_agree(algorithm: Algorithm) -> bool:
    """Whether a longer run, which sells out, is made of first periods."""
    menus = [
        (Action(3 + t % 4, (2, t % 2)), Action(2 + t % 3, (0, 1)), Action(1, (1, 0)))
        for t in range(11)
    ]
    problem = Problem((*menus,), (7, 15))
    rate = Fraction(7, 11), Fraction(15, 11)
    step = Fraction(1, 5)
    move = Move(0, (), problem.budget, (1, Fraction(1, 2)))
    for menu, real in zip(menus, algorithm(problem, move.prices, step, move.left), strict=True):
        prices, move = move.prices, _first(algorithm, menu, move.prices, move.left, rate, step)
        if (real.prices, *real.action, real.remaining) != (prices, *move[:3]):
            return False
    return True


def whatever(proof: Proof, menu: Menu | Callable[[], Menu], left: Vector) -> Move:
    """A period of any algorithm or plan: it asks for one action or none, and gets what fits."""
    (wish,) = proof.reals("wish")

    def asked() -> Menu:
        """With a bonus of 1, so that even a worthless action is taken."""
        actions = menu() if callable(menu) else menu
        return tuple(Action(r + 1, use) for place, (r, use) in enumerate(actions) if wish == place)

    move = period(proof, greedy, asked, (0,) * len(left), left)
    return move._replace(reward=choose(move.reward > 0, move.reward - 1, 0))


def action(proof: Proof) -> Action:
    """Any one, with one resource."""
    reward, use = proof.reals("r g")
    proof.given(reward >= 0, use >= 0)
    return Action(reward, (use,))


def prefers(proof: Proof, taken: Action, rival: Action, price: Number, left: Number) -> None:
    """Given that greedy, with one resource, takes this action from a menu that has the rival."""
    proof.assume(ANY_MENU)
    move = period(proof, greedy, (taken, rival), (price,), (left,))
    proof.given(move.reward == taken.reward, move.use[0] == taken.use[0])


# Any menu and any number of resources


class Offer(NamedTuple):
    """An action on the menu, or declining. Its use is that of resource j."""

    reward: Number
    use: Number

    def cost(self, price: Number) -> Number:
        return total(price * self.use)

    def margin(self, price: Number) -> Number:
        return self.reward - self.cost(price)

    def lacks(self, left: Number) -> Number:
        """The number of resources of which too little is left."""
        return count(left < self.use)


def offer(proof: Proof, reward: str, use: str) -> Offer:
    found = Offer(*proof.reals(reward), *proof.vectors(use))
    proof.given(found.reward >= 0, found.use >= 0)
    return found


def takes(
    proof: Proof, algorithm: Algorithm, taken: Offer, rival: Offer, price: Number, left: Number
) -> Condition:
    """That the algorithm takes this action from a menu that also has the rival."""
    proof.assume(ANY_MENU)
    proof.assume(ANY_M)
    menu = tuple(Action(a.reward, (a.cost(price), a.lacks(left))) for a in (taken, rival))
    ample = larger(0, larger(taken.cost(price), rival.cost(price)))
    move = period(proof, algorithm, menu, (1, 0), (ample, 0))
    return proof.given(move.reward == taken.reward, move.use[0] == taken.cost(price))


class Spent(NamedTuple):
    """Of resource j, once an action is taken."""

    left: Number
    price: Number


def spends(
    proof: Proof,
    algorithm: Algorithm,
    taken: Offer,
    price: Number,
    left: Number,
    rate: Number = 0,
    step: Number = 0,
) -> Spent:
    """The period as resource j sees it, given that the algorithm takes this action."""
    proof.assume(ANY_M)
    tempting = Action(price * taken.use + 1, (taken.use,))
    move = period(proof, algorithm, (tempting,), (price,), (left,), (rate,), step)
    accepted = move.reward == tempting.reward
    proof.show("A good action that fits is taken", implies(taken.use <= left, accepted))
    proof.given(accepted)
    return Spent(proof.name("left′", move.left[0]), proof.name("μ′", move.prices[0]))


def best_margin(proof: Proof, price: Number, *offers: Offer) -> Number:
    """r*(μ), a period's term in the dual function, where the best action is among these."""
    proof.assume(ANY_MENU)
    proof.assume(ANY_M)
    menu = tuple(Action(action.reward, (action.cost(price),)) for action in offers)
    (margin,) = proof.run(lambda: (definitions.dual(Problem((menu,), (0,)), (1,)),))
    return margin


class Plan(NamedTuple):
    reward: Number
    spent: Number  # of resource j


def any_plan(proof: Proof, title: str, length: Number, budget: Number, top: Number) -> Plan:
    """A run that takes whatever actions the reference lets it, with rewards of at most `top`."""
    (t,) = proof.wholes("t")
    (reward,) = proof.reals("reward")
    left, spent = proof.vectors("left spent")
    start = {t: 0, reward: 0, left: budget, spent: 0}
    invariant = all_of(spent + left == budget, left >= 0), between(0, reward, top * t)
    with proof.induction(title, length, start, *invariant) as after:
        taken = offer(proof, "r", "g")
        proof.given(taken.reward <= top)
        then = spends(proof, greedy, taken, 0, left)
        after.update({reward: reward + taken.reward, left: then.left, spent: spent + taken.use})
    return Plan(reward, spent)
