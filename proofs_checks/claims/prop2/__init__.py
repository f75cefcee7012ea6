"""Proposition 2: i.i.d. sequences are stationary.

Formula: P(the sequence is (λ, δ)-stationary) ≥ 1 − O(1/T²), for any λ, δ > 0

Statement: A long i.i.d. sequence loses only a vanishing share of any fixed price's reward when it
is cut in two.

Argument: The proof shows that on a typical sequence greedy earns the same in each period, on
average, in any long window and at all prices at once. The check takes fixed distributions with few
kinds of request, where λ can be computed exactly over all prices, at δ = 1/4. Sampling can show
that λ falls like 1/√T; it cannot confirm a rate of 1/T².

Counterexample: Only to the remark before the proposition, that λ is exactly 0. Let rewards be 1 or
2 with equal chance, and ρ = δ = 1/2. At price 2 the cut loses reward whenever one half has more
than T/4 twos and the other has fewer, and the probability of that tends to 1/2. The proposition
itself, with λ > 0, is the repair.
"""
