"""Proposition 2: i.i.d. sequences from a finite law are stationary.

Formula: P(the sequence is (λ, δ)-stationary) ≥ 1 − O(1/T²), for any λ, δ > 0

Statement: A long i.i.d. sequence loses only a vanishing share of any fixed price's reward when it
is cut in two. The paper says so of any law. Our verdict is for laws over finitely many finite
menus, and for some other laws the claim is false.

Argument: The proof shows that on a typical sequence greedy earns the same in each period, on
average, in any long window and at all prices at once. The check takes fixed distributions with few
kinds of request, where λ can be computed exactly over all prices, at δ = 1/4. Sampling can show
that λ falls like 1/√T; it cannot confirm a rate of 1/T².

Counterexample: One is to the remark before the proposition, that λ is exactly 0. Let rewards be 1
or 2 with equal chance, and ρ = δ = 1/2. At price 2 the cut loses reward whenever one half has more
than T/4 twos and the other has fewer, and the probability of that tends to 1/2. The other is to the
proposition on general laws. Let ρ = δ = 1/2, and let a request be worth 1 with probability 1/T, and
else 1/T. At price 0 the whole run sells in the first half, and the cut run in the first and third
quarters. So with probability about 0.13 the only good requests are lost to the cut, which is over
half of the reward. That law changes with T, but one fixed law with ρ = (1, 1/2) does the same. Each
request offers √x for the use (x, 1), for any x in [0, 1], and 1 for the use (u, 1), with u uniform
on [0, 2]. At the prices (T/2, 0), greedy takes the reward 1 with probability about 1/T, and else
earns 1/T. That last step is argued by hand, which is why the verdict stays with finite laws. The
loss is a constant, at a price beyond the range in the paper's footnote, so it does no harm to
Theorem 1.
"""
