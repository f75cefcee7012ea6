(** Proposition 1 is false. With 2k ones, then k twos, and 2k units, a fixed price spends everything
    on the ones, or takes only the twos, or takes nothing. It earns at most 2k, and OPT is 3k. *)
From BothWorlds Require Import SingleOffers.

Lemma ones_then_twos_length k : length (ones_then_twos k) == 3 * k.
Proof.
  unfold ones_then_twos, phases. cbn [flat_map]. rewrite app_nil_r, app_length, !repeat_length.
  arithmetic.
Qed.

Lemma ones_then_twos_greedy k prices : GRD (units (2/3) 2) prices (ones_then_twos k) <= 2 * k.
Proof.
  rewrite (GRD_units _ _ _ (2 * k));
    [| apply Forall_phases; now repeat constructor | rewrite ones_then_twos_length; arithmetic].
  unfold ones_then_twos, phases. cbn [flat_map]. rewrite !haul_units. cbn [haul].
  set (ones := sold _ 1 _ _). set (twos := sold _ 2 _ _).
  assert (Few : (ones + 2 * twos <= 2 * k)%nat).
  { unfold twos, ones, sold. destruct (_ <=? 1), (_ <=? 2); lia. }
  rewrite rational_le, rational_add, !rational_mul in Few. change (rational 2) with 2 in Few. lra.
Qed.

Lemma ones_then_twos_optimum (k : nat) : 3 * k <= optimum (units (2/3) 2) (ones_then_twos k).
Proof.
  set (plan := repeat decline k ++ repeat (Action 1 [1]) k ++ repeat (Action 2 [1]) k ++ []).
  apply Qle_trans with (sum plan reward); [|apply optimum_ge; split]; unfold plan.
  - rewrite !sum_app, !sum_repeat. simpl. lra.
  - unfold ones_then_twos, phases. cbn [flat_map]. replace (2 * k)%nat with (k + k)%nat by lia.
    rewrite repeat_app, <- app_assoc. repeat apply is_plan_repeat; simpl; auto. constructor.
  - intros j [<-|[]]. rewrite budget_at, ones_then_twos_length, !sum_app, !sum_repeat by now left.
    simpl. change (2/3) with (2#3). lra.
Qed.

Theorem prop1_counterexample (k : nat) prices : let s := units (2/3) 2 in
  GRD s prices (ones_then_twos k) + k <= optimum s (ones_then_twos k).
Proof.
  pose proof (ones_then_twos_greedy k prices). pose proof (ones_then_twos_optimum k).
  cbv zeta. lra.
Qed.

Theorem prop1_is_false : ~ forall s requests,
  valid s -> Forall (possible s) requests -> exists prices, perfect s prices requests.
Proof.
  intros Claim. destruct (Claim (units (2/3) 2) (ones_then_twos 9)) as (prices & _ & Near).
  - now apply valid_single.
  - apply Forall_phases. repeat apply Forall_cons; auto; now apply possible_single.
  - pose proof (prop1_counterexample 9 prices) as Gap. cbv zeta in Gap.
    assert (Small : perfect_dual_constant (units (2/3) 2) < rational 9) by reflexivity. lra.
Qed.
