"""One period of the reference, run on unknowns. Every proof about an algorithm comes here."""

from collections.abc import Callable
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
    larger,
    total,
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

# Given a problem of two periods, the prices, the step and the stock. The first is any period.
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
    m = len(prices)
    budget = tuple(2 * amount for amount in rate) or (0,) * m

    def two_periods() -> tuple[Number, ...]:
        problem = Problem((menu() if callable(menu) else menu, ()), budget)
        now, following = algorithm(problem, prices, step, left)
        return now.action.reward, *now.action.use, *now.remaining, *following.prices

    reward, *rest = proof.run(two_periods)
    return Move(reward, (*rest[:m],), (*rest[m : 2 * m],), (*rest[2 * m :],))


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
    proof.given(move.reward == tempting.reward)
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
