(** Proposition 6 is false as printed. No benchmark exceeds r̄T and no reward is negative, so no
    shortfall exceeds (1 - λ') r̄T, which can be less than K δ r̄T. And mirror descent, with the
    step 1/√T, has regret o(T) on every i.i.d. instance. *)
From BothWorlds Require Export Online.
From BothWorlds Require Import Prop3.

Definition prop6 (epsilon : nat -> Q) (lambda' lambda delta K : Q) :=
  exists s P prediction cases,
    (forall T, is_arrival_law s (P T)) /\ assumed s epsilon (drawn P prediction) /\
    assumed s epsilon cases /\
    (forall p requests, cases p requests -> stationary s lambda delta requests) /\
    forall algorithm : nat -> vector -> law policy, (forall T p, is_law (algorithm T p)) ->
      sublinear (fun T => regret s (P T) T (ALG s (algorithm T (prediction T)))) ->
      ~ limsup_at_most (K * delta * top_reward s) cases (fun p requests =>
          (1 - lambda') * benchmark s p requests - ALG s (algorithm (length requests) p) requests).

Lemma root_is_sublinear f C :
  (forall T : nat, (0 < T)%nat -> f T <= root T * C) -> sublinear f.
Proof.
  intros H c Positive. destruct (archimedes (Qmax C 0 / c)) as [n N].
  assert (Large : Qmax C 0 < c * n).
  { rewrite <- (Qmult_div_r (Qmax C 0) c) by lra. now apply Qmult_lt_l. }
  exists (S (S n * S n)). intros T L.
  assert (Root : (n * root T <= T)%nat).
  { unfold root. pose proof (Nat.sqrt_up_spec T ltac:(lia)) as Spec.
    assert (S n < Nat.sqrt_up T)%nat by (apply Nat.sqrt_up_lt_square; lia).
    destruct (Nat.sqrt_up T) as [|r]; [lia|]. cbn [pred] in Spec. nia. }
  apply rational_le in Root. rewrite rational_mul in Root.
  apply Qle_shift_div_r; [apply (rational_lt 0); lia|].
  eapply Qle_trans; [apply H; lia|].
  pose proof (rational_nonneg (root T)). pose proof (Q.le_max_l C 0).
  apply Qle_trans with (root T * (c * n)); nra.
Qed.

Section AnySetting.
Variable s : setting.
Hypothesis V : valid s.

Lemma benchmark_le_top prediction requests : Forall (possible s) requests ->
  benchmark s prediction requests <= top_reward s * length requests.
Proof.
  intros F. apply Qle_trans with (optimum s requests).
  - apply Q.max_lub; [|now apply GRD_le_optimum].
    assert (1 <= alpha_star s) by apply Q.le_max_l.
    pose proof (optimum_nonneg s requests). apply Qle_shift_div_r; nra.
  - now apply optimum_le_top.
Qed.

Lemma ALG_nonneg random requests :
  is_law random -> Forall (possible s) requests -> 0 <= ALG s random requests.
Proof.
  intros Law F. rewrite <- (mean_const random Law 0). apply mean_le; [exact Law|].
  intros choose _. apply (plan_reward_bounds s requests _ V F), play_feasible, budget_nonneg, V.
Qed.

(* It starts from the price 0, whatever the prediction. *)
Definition plain_descent (T : nat) := MDA_policy s [] (1 / root T) T.

Lemma plain_descent_regret P : (forall T, is_arrival_law s (P T)) ->
  sublinear (fun T => regret s (P T) T (ALG s (plain_descent T))).
Proof.
  intros Arrivals. apply (root_is_sublinear _ (descent_cost s [] 1 1 (top_reward s))).
  intros T Positive. eapply Qle_trans; [|now apply descent_cost_is_of_order_root_T].
  eapply Qle_trans; [|apply (prop3a s (P T)); auto].
  - destruct (Arrivals T) as [Law Possible]. apply expect_le; [exact Law|].
    intros requests L I. rewrite MDA_is_online, L; [apply Qle_refl | exact V |].
    exact (incl_Forall I Possible).
  - now intros [|j] _.
  - apply Qlt_shift_div_l; [|lra]. now apply (rational_lt 0), Nat.sqrt_up_pos.
Qed.
End AnySetting.

Theorem prop6_counterexample : forall epsilon lambda' lambda delta K,
  0 <= lambda' <= 1 -> 1 - lambda' <= K * delta -> ~ prop6 epsilon lambda' lambda delta K.
Proof.
  intros epsilon lambda' lambda delta K L Wide (s & P & prediction & cases & Arrivals & Claim).
  destruct Claim as (_ & (V & _ & _ & Possible) & _ & Claim).
  apply (Claim (fun T _ => plain_descent s T)).
  - intros. apply as_policy_is_law.
  - now apply plain_descent_regret.
  - intros c C. exists O. intros T _ p requests Case _. destruct (Possible _ _ Case) as [_ F].
    pose proof (ALG_nonneg s V (plain_descent s (length requests)) _ (as_policy_is_law _ _) F).
    pose proof (benchmark_le_top s V p requests F). pose proof (rational_nonneg (length requests)).
    assert (0 <= top_reward s * length requests) by (apply Qmult_le_0_compat; [apply V | easy]).
    apply Qle_trans with ((1 - lambda') * (top_reward s * length requests)); nra.
Qed.

Theorem prop6_is_false : forall epsilon, ~ forall lambda' lambda delta K,
  0 <= lambda' < lambda -> lambda <= 1 -> 0 < delta <= 1 -> 1 < K ->
  prop6 epsilon lambda' lambda delta K.
Proof.
  intros epsilon Claim. apply (prop6_counterexample epsilon 0 (1#2) (1#2) 3); try lra.
  apply Claim; lra.
Qed.
