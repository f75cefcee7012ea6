"""Our blend: any mixture of policies, without a coin.

Formula: Blend ≥ Σ weight × reward − Σⱼ bⱼ (1 + ⌈√(Bⱼ + 2)⌉)/2 − 2 maxⱼ bⱼ

Statement: On every sequence, one deterministic policy earns the weighted mean of any policies'
rewards, less what the shield may lose, and keeps within the budget.

Argument: Run each policy on a budget of its own, as one of the shield's experts. The proposal is
the action that keeps our totals of reward and use nearest to the weighted mean of theirs. To give
each policy a share of the budget would not do: on half the budget, greedy can lose nearly all its
reward.
"""

from proofs_checks.checks import Proof

stated = Proof("any m", ["blend_earns"])
