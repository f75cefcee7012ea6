(** Proposition 7 is false. On [top_ups] with an error below 1/T it promises a regret of polylog T.
    But SA is an online policy, and each of those has a regret of order √T there. *)
From BothWorlds Require Export Prop4 Online.

Definition keeps_accuracy s (P : nat -> law menu) (prediction : nat -> vector) (error : nat -> Q)
    (reward_on : nat -> list menu -> Q) :=
  valid s -> (forall T, is_arrival_law s (P T) /\ non_negative s (prediction T)) ->
  (forall p requests, drawn P prediction p requests ->
     accurate s (error (length requests)) p requests) ->
  exists C k, for_large (fun T =>
    regret s (P T) T (reward_on T) <= polylog C k T * Qmax (root T * error T) 1).

(* At T = 4^((k+1)m) the root is at least m^(k+1), and the power of the log is of order m^k. *)
Lemma root_passes_log_power (c k T0 : nat) :
  exists T, (T0 <= T /\ 0 < Nat.log2 T ^ k /\ c * Nat.log2 T ^ k < root T)%nat.
Proof.
  set (m := S (T0 + c * (2 * S k) ^ k)). set (n := (m * S k)%nat).
  assert (M : (T0 < m /\ c * (2 * S k) ^ k < m /\ m <= n)%nat) by (unfold n, m; lia). clearbody m.
  exists (2 ^ (n + n))%nat. rewrite Nat.log2_pow2 by lia. repeat split.
  - pose proof (Nat.pow_gt_lin_r 2 (n + n)). lia.
  - apply Nat.neq_0_lt_0, Nat.pow_nonzero. lia.
  - unfold root. rewrite Nat.pow_add_r, Nat.sqrt_up_square by lia.
    replace (n + n)%nat with (2 * S k * m)%nat by (unfold n; lia).
    unfold n. rewrite Nat.pow_mul_l, Nat.pow_mul_r, Nat.mul_assoc.
    apply (Nat.lt_le_trans _ (m * m ^ k)).
    + apply Nat.mul_lt_mono_pos_r; [apply Nat.neq_0_lt_0, Nat.pow_nonzero|]; lia.
    + apply (Nat.pow_le_mono_l m _ (S k)), Nat.lt_le_incl, Nat.pow_gt_lin_r. lia.
Qed.

Lemma root_beats_polylog C k : ~ for_large (fun T => root T / 2000 - 1 <= polylog C k T).
Proof.
  intros [T0 H]. destruct (archimedes (2000 * (C + 1))) as [c Large].
  destruct (root_passes_log_power c k T0) as (T & Late%H & Pos%rational_le & Passes%rational_lt).
  assert (E : Nat.log2 T ^ Z.of_nat k == (Nat.log2 T ^ k)%nat).
  { unfold rational. now rewrite Nat2Z.inj_pow, Zpower_Qpower by lia. }
  unfold polylog in Late. rewrite E in Late. rewrite rational_mul in Passes.
  change (root T / 2000) with (root T * (1#2000)) in Late. change (rational 1) with 1 in Pos. nra.
Qed.

(* The error falls faster than 1/T, and faster than any given positive [bound]. *)
Definition tiny (bound : nat -> Q) (T : nat) := Qmin (bound T) (1#4) / (T + 1).
Definition hard_orders (bound : nat -> Q) (T : nat) := top_ups T (root T / 4) (tiny bound T).

Section Tiny.
Variable bound : nat -> Q.
Hypothesis positive : forall T, 0 < bound T.

Lemma tiny_spec (T : nat) :
  0 < tiny bound T <= 1#4 /\ T * tiny bound T <= 1 /\ T * tiny bound T <= bound T.
Proof.
  pose proof (rational_nonneg T). pose proof (positive T).
  assert (E : (T + 1) * tiny bound T == Qmin (bound T) (1#4)) by (unfold tiny; field; lra).
  assert (M : 0 < Qmin (bound T) (1#4) <= 1#4 /\ Qmin (bound T) (1#4) <= bound T)
    by (pose proof (min_cases (bound T) (1#4)); lra).
  assert (0 < tiny bound T) by nra. repeat split; nra.
Qed.

Lemma hard_orders_are_possible T requests :
  incl requests (outcomes (hard_orders bound T)) -> Forall (possible orders) requests.
Proof. intros I. apply (incl_Forall I), (prop4 T _ (proj1 (tiny_spec T))). Qed.

Lemma hard_orders_accurate p requests : drawn (hard_orders bound) (fun _ => [1]) p requests ->
  accurate orders (tiny bound (length requests)) p requests.
Proof.
  intros [-> I]. now apply (prop4 (length requests) _ (proj1 (tiny_spec (length requests)))).
Qed.

Theorem nothing_online_keeps_accuracy reward_on :
  (forall T, exists random, is_law random /\ forall requests, length requests = T ->
     Forall (possible orders) requests -> reward_on T requests == ALG orders random requests) ->
  ~ keeps_accuracy orders (hard_orders bound) (fun _ => [1]) (tiny bound) reward_on.
Proof.
  intros Online Keeps. destruct Keeps as (C & k & T0 & Upper).
  - exact orders_valid.
  - intros T. split; [apply (prop4 T _ (proj1 (tiny_spec T))) | now intros j [<-|[]]].
  - exact hard_orders_accurate.
  - apply (root_beats_polylog C k). exists T0. intros T Late. specialize (Upper T Late).
    destruct (Online T) as (random & Law & Same). destruct (tiny_spec T) as (Small & Fast & _).
    assert (root T <= T) by (apply rational_le, Nat.sqrt_up_le_lin; lia).
    cbv beta in Upper. rewrite Q.max_r, Qmult_1_r in Upper by nra.
    eapply Qle_trans; [apply (prop4 T _ Small), Law|]. eapply Qle_trans; [|exact Upper].
    apply expect_le; [apply fair_is_law|]. intros requests L I%hard_orders_are_possible.
    rewrite (Same requests L I). apply Qle_refl.
Qed.
End Tiny.

Theorem prop7_is_false : ~ forall s P prediction error, exists log_term first_step,
  keeps_accuracy s P prediction error (fun T => SA s log_term (prediction T) (first_step T)).
Proof.
  intros H. set (bound := fun _ : nat => 1).
  destruct (H orders (hard_orders bound) (fun _ => [1]) (tiny bound)) as (log_term & step & Keeps).
  revert Keeps. apply nothing_online_keeps_accuracy; [easy|]. intros T.
  exists (SA_policy orders log_term [1] (step T) T). split; [apply as_policy_is_law|].
  intros requests <-. apply SA_is_online, orders_valid.
Qed.
