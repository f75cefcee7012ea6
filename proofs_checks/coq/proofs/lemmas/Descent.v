(** The standard bound of mirror descent, which is the repair of Lemma 3.

    In one step the prices lose to a rival no more than they come closer to it, plus a term for the
    size of the gradient. Over a run, the distances telescope. *)
From BothWorlds Require Export Basics.

Lemma square_nonneg x : 0 <= x * x.
Proof. nra. Qed.

(* Cutting off at 0 brings a price no further from the rival's. *)
Lemma projected_step price rival step slope : 0 <= rival ->
  let next := Qmax (price - step * slope) 0 in
  2 * step * ((price - rival) * slope) + (rival - next) * (rival - next)
  <= (rival - price) * (rival - price) + step * step * (slope * slope).
Proof.
  intros R next. unfold next.
  destruct (max_cases (price - step * slope) 0) as [[L ->]|[_ ->]]; [|lra].
  assert (0 <= rival * (step * slope - price)) by (apply Qmult_le_0_compat; lra).
  pose proof (square_nonneg (price - step * slope)). lra.
Qed.

Lemma square_le x bound : - bound <= x <= bound -> x * x <= bound * bound.
Proof. nra. Qed.

Section Descent.
Variable s : setting.

Lemma distance_nonneg u v : 0 <= distance s u v.
Proof. apply sum_nonneg. intros. apply square_nonneg. Qed.

Lemma gradient_bound_nonneg : 0 <= gradient_bound s.
Proof. apply sum_nonneg. intros. apply square_nonneg. Qed.

Lemma next_prices_nonneg step p : non_negative s (next_prices s step p).
Proof. intros j J. rewrite next_prices_at by auto. apply Q.le_max_r. Qed.

Lemma gradient_at p j : In j (resources s) -> gradient s p @ j == rate s @ j - use (taken p) @ j.
Proof. apply minus_at. Qed.

Lemma dot_minus u v w : dot s (minus s u v) w == dot s u w - dot s v w.
Proof. unfold dot. termwise j J. rewrite minus_at by auto. lra. Qed.

Lemma descent_step_scaled rival step p : non_negative s rival ->
  each s (fun j => 0 <= use (taken p) @ j <= largest_use s @ j) ->
  2 * step * dot s (minus s (prices_of p) rival) (gradient s p) +
  distance s rival (next_prices s step p)
  <= distance s rival (prices_of p) + step * step * gradient_bound s.
Proof.
  intros R U. unfold distance, dot, gradient_bound. termwise j J.
  rewrite gradient_at, !minus_at, next_prices_at, square by auto.
  eapply Qle_trans; [now apply projected_step, R|].
  apply Qplus_le_r. rewrite !(Qmult_comm (step * step)).
  apply Qmult_le_compat_r; [apply square_le | apply square_nonneg].
  destruct (U j J), (max_cases (rate s @ j) (largest_use s @ j - rate s @ j)); lra.
Qed.

Hypothesis V : valid s.
Variable step : Q.
Hypothesis step_pos : 0 < step.

(* The most that n more periods can lose to the rival, from these prices. *)
Definition regret_bound (rival prices : vector) (n : nat) :=
  distance s rival prices / (2 * step) + step * n * gradient_bound s / 2.

Lemma regret_bound_nonneg rival prices n : 0 <= regret_bound rival prices n.
Proof.
  apply (Qplus_le_compat 0 _ 0); apply Qle_shift_div_l; try lra; rewrite Qmult_0_l.
  - apply distance_nonneg.
  - repeat apply Qmult_le_0_compat; [lra | apply rational_nonneg | apply gradient_bound_nonneg].
Qed.

Lemma descent_step rival request prices stock n : non_negative s rival -> possible s request ->
  let p := decide s request prices stock in
  dot s (minus s prices rival) (gradient s p) + regret_bound rival (next_prices s step p) n
  <= regret_bound rival prices (S n).
Proof.
  intros R F p.
  destruct (possible_bounds s request (taken p) V F (decide_in _ _ _ _)) as [_ U].
  pose proof (descent_step_scaled rival step p R U) as H. change (prices_of p) with prices in H.
  assert (Clear : forall from (k : nat), 2 * step * regret_bound rival from k ==
    distance s rival from + step * step * k * gradient_bound s).
  { intros. unfold regret_bound. field. lra. }
  apply (Qmult_le_l _ _ (2 * step)); [lra|].
  rewrite Qmult_plus_distr_r, !Clear, rational_S. lra.
Qed.

Lemma dual_regret_le rival requests : non_negative s rival -> Forall (possible s) requests ->
  forall prices stock, dual_regret s rival (mirror_descent s prices step stock requests)
    <= regret_bound rival prices (length requests).
Proof.
  intros R. induction 1 as [|r later F _ IH]; intros prices stock; [apply regret_bound_nonneg|].
  cbn [mirror_descent dual_regret length].
  eapply Qle_trans; [|now apply (descent_step rival r prices stock)].
  apply Qplus_le_r. destruct (existsb _ _); [apply regret_bound_nonneg | apply IH].
Qed.
End Descent.

Theorem lemma3_repaired s requests start rival step :
  valid s -> Forall (possible s) requests -> non_negative s start -> non_negative s rival ->
  0 < step ->
  dual_regret s rival (mirror_descent s start step (budget s requests) requests)
  <= distance s rival start / (2 * step) + step * length requests * gradient_bound s / 2.
Proof. intros. now apply dual_regret_le. Qed.
