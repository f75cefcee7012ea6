"""The offline problem as a packing program, with identical requests merged.

A plan says how often each option is taken. An option can be taken once for each copy of its
request, and a request holds at most `picks` options.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from bothworlds.arguments import Flags, Floats, Indices, Ints, spans
from bothworlds.engine.state import SLACK
from bothworlds.instance import Instance, check_instance
from bothworlds.request_tables import offsets_of, per_run, use_matrix


def request_keys(instance: Instance) -> Ints:
    """A number for each arrival, the same for those that form one group."""
    requests, days = instance._requests, len(instance._requests.price_lists)
    return requests.kinds * days + requests.days if days else requests.kinds


@dataclass(frozen=True, eq=False)
class Packing:
    rewards: Floats  # per option
    use: sparse.csr_array  # (options, resources)
    group: Ints  # per option, ascending: its request
    copies: Floats  # per option
    room: Floats  # per group: how many options it can take in all
    budget: Floats
    picks: int

    @classmethod
    def of(cls, instance: Instance, weights: Floats | None = None) -> "Packing":
        """With `weights`, each period's request counts as that many copies of itself."""
        check_instance(instance)
        requests, lists = instance._requests, instance._requests.price_lists
        days = max(len(lists), 1)
        keys = request_keys(instance)
        counts = np.bincount(keys, None if weights is None else weights[requests.periods])
        keys = np.flatnonzero(counts)
        first = requests.first_option.astype(np.int64)
        sizes = np.diff(first)[keys // days]
        options = spans(first[keys // days], sizes)
        group = np.repeat(np.arange(len(keys)), sizes)
        rewards = requests.rewards[options]
        if len(lists):
            prices = lists[keys[group] % days, requests.resources[options]]
            rewards = requests.amounts[options] * prices
        use = use_matrix(requests)
        if len(lists) or len(options) < use.shape[0]:
            use = use[options]
        copies = counts[keys].astype(float)
        picks = requests.picks
        return cls(rewards, use, group, copies[group], copies * picks, instance.budget, picks)

    @property
    def size(self) -> int:
        """How many numbers a solver has to take in."""
        return len(self.rewards) + int(self.use.nnz)

    def margins(self, prices: Floats) -> Floats:
        """Reward less cost. For a huge option, the rounding of a tie could outweigh all else."""
        margins: Floats = self.rewards - self.use @ prices
        margins[np.abs(margins) <= (SLACK - 1) * self.rewards] = 0.0
        return margins

    def best_at(self, prices: Floats) -> tuple[Floats, Floats]:
        """The best plan at these prices, ignoring the budget, and what each option is worth.

        An option's worth is the least margin lost by reversing the decision on it once.
        """
        margins = self.margins(prices)
        group, offsets, places = self.group, self._offsets, np.arange(len(margins))
        left, taken = margins.copy(), np.zeros(len(margins), bool)
        for _ in range(self.picks):
            last_in = per_run(np.maximum, left, offsets).take(group)
            leading = (left == last_in) & (left > 0)
            firsts = per_run(np.minimum, np.where(leading, places, len(places)), offsets)
            taken |= firsts.take(group) == places
            left = np.where(taken, -np.inf, left)
        first_out = np.maximum(per_run(np.maximum, left, offsets), 0).take(group)
        worth = np.where(taken, margins - first_out, np.maximum(last_in, 0) - margins)
        return taken * self.copies, worth

    @cached_property
    def _offsets(self) -> Indices:
        return offsets_of(np.bincount(self.group, minlength=len(self.room)))

    def dual(self, prices: Floats, best: Floats | None = None) -> float:
        """D(prices): an upper bound on every plan. `best` is `best_at`'s plan, if that is known."""
        best = self.best_at(prices)[0] if best is None else best
        return float(best @ self.margins(prices) + prices @ self.budget)

    def affordable(self) -> Flags:
        """For each option, whether the budget covers it once."""
        too_large = np.flatnonzero(self.use.data > self.budget[self.use.indices] * SLACK)
        options = self.use.indptr.searchsorted(too_large, side="right") - 1
        return np.asarray(np.bincount(options, minlength=len(self.rewards)) == 0)

    def restricted(self, plan: Floats, free: Flags) -> "Packing":
        """What is left to decide once all options but the free ones are held at `plan`."""
        held = np.where(free, 0.0, plan)
        groups, group = np.unique(self.group[free], return_inverse=True)
        room = (self.room - np.bincount(self.group, held, len(self.room)))[groups]
        budget = self.budget - held @ self.use
        rewards, use, copies = self.rewards[free], self.use[free], self.copies[free]
        return Packing(rewards, use, group, copies, room, budget, self.picks)

    def trimmed(self, plan: Floats, merit: Floats) -> Floats:
        """A feasible plan within this one. Options of the least `merit` are given up first."""
        plan = np.minimum(plan, self.copies)
        taken = np.bincount(self.group, plan, len(self.room))
        plan *= (self.room / np.maximum(taken, self.room))[self.group]
        if (overspent := np.flatnonzero(plan @ self.use > self.budget * SLACK)).size:
            kept = np.flatnonzero(plan)
            kept = kept[np.argsort(-merit[kept], kind="stable")]
            columns = self.use[kept].tocsc()
            for j in overspent:
                entries = slice(*columns.indptr[j : j + 2])
                options, amounts = kept[columns.indices[entries]], columns.data[entries]
                before = np.append(0, np.cumsum(plan[options] * amounts)[:-1])
                plan[options] = np.clip((self.budget[j] - before) / amounts, 0, plan[options])
        return plan

    def spending(self, plan: Floats) -> Floats:
        """The consumption of a plan, summed without accumulated rounding."""
        use = self.use
        # Adding a large power of 2 cuts off the low bits, and what it leaves adds up exactly.
        large = np.ldexp(2.0, np.frexp(plan @ use)[1].clip(max=1000)).take(use.indices)
        amounts = use.data * plan.repeat(np.diff(use.indptr))
        high = (amounts + large) - large
        parts = (
            sparse.csr_array((x, use.indices, use.indptr), use.shape)
            for x in (high, amounts - high)
        )
        return np.asarray(sum(part.sum(axis=0) for part in parts))

    def nearly_allows(self, plan: Floats) -> bool:
        """Whether a fractional plan is feasible, to the precision of an LP solver."""
        plan = plan * (1 - 1e-6)
        return bool(
            (plan <= self.copies).all()
            and (np.bincount(self.group, plan, len(self.room)) <= self.room).all()
            and (plan @ self.use <= self.budget).all()
        )

    def allows(self, plan: Floats) -> bool:
        """Whether a plan is whole and feasible. No solver's word is taken for it."""
        return bool(
            ((plan >= 0) & (plan <= self.copies) & (plan == np.floor(plan))).all()
            and (np.bincount(self.group, plan, len(self.room)) <= self.room).all()
            and (self.spending(plan) <= self.budget * SLACK).all()
        )
