"""Our shield: a promise at every T, around any policy.

Formula: Shield ≥ ω PRD + (1 − ω) OPT/α* − Σⱼ bⱼ (1 + ⌈√(Bⱼ + 2)⌉)/2 − 2 maxⱼ bⱼ

Statement: The shield follows any policy, and overrules it only where this bound would be at risk.
It holds on every sequence, with no stationarity and neither of the paper's assumptions. The trust ω
is the user's choice. Resource j has a budget of Bⱼ largest uses. Its best sale bⱼ is the most that
any action earns for each unit of it, times its largest use, or 0 if it cannot run out. The shield
must know these. For unit requests bⱼ is r̄, and tiny uses make it so large that the bound is empty.

Argument: Two experts run beside the policy: greedy at the prediction, with the weight ω, and the
largest rewards, with the weight (1 − ω)/α*. Imagine taking each one's action with that probability.
That earns the bound's first two terms in the mean, less what no longer fits into our stock. Scarf's
inequality bounds that loss from the mean and the variance of what the experts can still use, and we
call the bound the reserve. In the mean, the reward above the promise less the reserve does not fall
from one period to the next. So some choice keeps it from falling below 0, and the shield takes the
policy's proposal whenever that does so too. To hold a reserve against an expert is known from Li,
Yang and Ren (arXiv 2306.00172) and from Yang and others (arXiv 2401.04340).
"""

from proofs_checks.checks import Proof

stated = Proof("any m", ["shield_earns", "shield_keeps_its_promise"])
