(** Lemma 1. What a plan leaves over has a value of at least 0 at any prices. *)
From BothWorlds Require Export Basics.

Lemma reward_is_margin_plus_cost s prices plan : sum plan reward ==
  sum plan (margin s prices) +
  sum (resources s) (fun j => prices@j * sum plan (fun a => use a @ j)).
Proof.
  transitivity (sum plan (margin s prices) + sum plan (fun a => dot s prices (use a))).
  - termwise a I. unfold margin. lra.
  - apply Qplus_inj_l. unfold dot. rewrite sum_swap. termwise j J. now rewrite sum_scale.
Qed.

Lemma plan_below_dual s prices stock requests plan :
  non_negative s prices -> feasible s stock requests plan ->
  sum plan reward <= sum requests (fun r => maximum r (margin s prices)) + dot s prices stock.
Proof.
  intros N [P W]. rewrite (reward_is_margin_plus_cost s prices). apply Qplus_le_compat.
  - apply plan_termwise; auto using best_margin_ge.
  - unfold dot. termwise j J. specialize (N j J). specialize (W j J). cbv beta in *. nra.
Qed.

Theorem lemma1 s prices requests :
  valid s -> non_negative s prices -> optimum s requests <= dual s prices requests.
Proof.
  intros V N. apply optimum_le; [|intros; now apply plan_below_dual].
  apply (Qplus_le_compat 0 _ 0); apply sum_nonneg; intros j J; [apply maximum_nonneg|].
  apply Qmult_le_0_compat; [now apply N | now apply budget_nonneg].
Qed.
