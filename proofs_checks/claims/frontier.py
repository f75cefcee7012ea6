"""Our frontier: what can be had without the paper's assumptions.

Formula: c + r (1 − 1/α*) = 1

Statement: Say that an algorithm has consistency c if it earns c PRD − o(T), and robustness r if it
earns r OPT/α* − o(T), on every sequence. A mixture attains each point of this line with r from 0 to
1, and no algorithm passes it for every ratio of rewards. To earn max{OPT/α*, PRD} would be
c = r = 1, which is beyond it if α* > 1. So the maximum needs assumptions, as the paper has them.

Argument: Mix greedy at weight 1 − r with mirror descent at weight r, and round the mixture as the
guard does after an alarm. By Proposition 3 that earns (1 − r) PRD + r OPT/α*, less O(√T), and OPT
is at least PRD. If no use is tiny, the shield at the trust 1 − r earns the same. For the limit,
offer α* phases worth 1, K, K², …, each able to use the whole budget, and stop after any of them.
The prediction 0 is perfect if the first is the last, so a share c of the budget must go there. Each
later phase needs nearly r/α* of it. That takes a large K. Where the ratio of rewards is bounded,
more can be had. The paper names earlier work on such trade-offs for special cases, and we do not
claim that the line is new.
"""

from proofs_checks.checks import Proof

stated = Proof("any m", ["frontier_is_attained", "rounding_earns"])
limit = Proof("every rational α*", ["frontier_is_not_passed"])
