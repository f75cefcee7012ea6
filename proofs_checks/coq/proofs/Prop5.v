(** Proposition 5. Each phase could use the whole budget n, and the adversary may stop after any.
    A policy that earns more than the share 1/c of OPT wherever he stops must spend more than n/c
    in the first phase and (1 - 1/K) n/c for each later one. At c = α - (α - 1)/K, that is more
    than n in all. *)
From BothWorlds Require Export Surplus.

Section Rising.
Variables (K : Q) (n : nat).
Hypothesis K_above_1 : 1 < K.

Definition worth (i : nat) := K ^ Z.of_nat i.

Lemma worth_S i : worth (S i) == K * worth i.
Proof. apply power_S. Qed.

Lemma worth_ge_1 i : 1 <= worth i.
Proof. induction i; [easy | rewrite worth_S; nra]. Qed.

Lemma worth_le i j : (i <= j)%nat -> worth i <= worth j.
Proof. induction 1 as [|j]; [lra|]. rewrite worth_S. pose proof (worth_ge_1 j). nra. Qed.

Fixpoint climb (active : nat) : list menu :=
  match active with O => [] | S i => climb i ++ repeat (unit (worth i)) n end.

Lemma climb_length active : length (climb active) = (active * n)%nat.
Proof. induction active; simpl; rewrite ?app_length, ?repeat_length; lia. Qed.

Lemma rising_is_climb count active :
  rising K n count active = climb (Nat.min count active) ++ repeat idle ((count - active) * n).
Proof.
  unfold rising, phases. induction count as [|count IH]; [reflexivity|].
  rewrite seq_S, map_app, flat_map_app, IH. cbn [Nat.add map flat_map]. rewrite app_nil_r.
  destruct (Nat.ltb_spec count active).
  - rewrite !Nat.min_l, !(proj2 (Nat.sub_0_le _ active)) by lia. simpl. now rewrite !app_nil_r.
  - rewrite !Nat.min_r, <- app_assoc, <- repeat_app, Nat.sub_succ_l by lia.
    do 2 f_equal. lia.
Qed.

Variables (alpha : nat) (random : law policy).
Hypotheses (alpha_positive : (0 < alpha)%nat) (random_is_law : is_law random).
Let s := units (1 / alpha) (worth alpha).
Let total active := opening (1 / alpha) (worth alpha) 1 1 random (alpha * n) (climb active).

Lemma alpha_ge_1 : 1 <= alpha.
Proof. now apply (rational_le 1). Qed.

Lemma rate_bounds : 0 < 1 / alpha <= 1.
Proof. pose proof alpha_ge_1. split; [apply Qlt_shift_div_l | apply Qle_shift_div_r]; lra. Qed.

Lemma whole_budget : 1 / alpha * (alpha * n)%nat == n.
Proof. pose proof alpha_ge_1. rewrite rational_mul. field. lra. Qed.

Lemma rising_length active : length (rising K n alpha active) = (alpha * n)%nat.
Proof.
  rewrite rising_is_climb, app_length, climb_length, repeat_length, <- Nat.mul_add_distr_r.
  f_equal. lia.
Qed.

Lemma rising_possible active : Forall (possible s) (rising K n alpha active).
Proof.
  apply Forall_flat_map, Forall_map, Forall_forall. intros i I. apply in_seq in I.
  apply Forall_forall. intros request ->%repeat_spec. destruct (i <? active)%nat; [|easy].
  fold (worth i). pose proof (worth_ge_1 i). pose proof (worth_le i alpha ltac:(lia)).
  apply possible_single; lra.
Qed.

Lemma optimum_rising i : (i < alpha)%nat -> n * worth i <= optimum s (rising K n alpha (S i)).
Proof.
  intros I. eapply (optimum_ge_phase _ _ _ _ (climb i) (Action (worth i) [1])).
  - rewrite rising_is_climb, Nat.min_r by lia. symmetry. apply app_assoc.
  - rewrite rising_length, whole_budget. unfold used. simpl. lra.
Qed.

Lemma ALG_rising active :
  (active <= alpha)%nat -> ALG s random (rising K n alpha active) <= total active reward.
Proof.
  intros A. unfold s, units, total. rewrite (ALG_is_opening _ _ _ _ _ _ _ (rising_length active)).
  rewrite rising_is_climb, Nat.min_r, !(opening_reward _ _ _ _ _ _ 0) by lia.
  pose proof (opening_gain (1 / alpha) (worth alpha) 1 1 random (alpha * n) random_is_law 0
                (climb active) (repeat idle ((alpha - active) * n))) as G.
  rewrite demand_idle in G. lra.
Qed.

Lemma phase_reward i : total (S i) reward - total i reward <=
  worth i * (total (S i) used - total i used).
Proof.
  unfold total. rewrite !(opening_reward _ _ _ _ _ _ (worth i)). cbn [climb].
  pose proof (opening_gain (1 / alpha) (worth alpha) 1 1 random (alpha * n) random_is_law (worth i)
                (climb i) (repeat (unit (worth i)) n)) as G.
  unfold unit in *. rewrite surplus_dear in G; lra.
Qed.

(* Either some world so far pays at most [share] of its last worth, or much has been spent. *)
Lemma poor_or_spent share last :
  (exists i, (i <= last)%nat /\ total (S i) reward <= share * worth i) \/
  exists paid, share < paid /\ total (S last) reward == paid * worth last /\
               paid + last * (1 - / K) * share <= total (S last) used.
Proof.
  assert (Paid : forall i, exists paid, total (S i) reward == paid * worth i).
  { intros i. exists (total (S i) reward / worth i). pose proof (worth_ge_1 i). field. lra. }
  induction last as [|last [(i & I & Poor)|(before & B & R & U)]].
  - pose proof (phase_reward 0) as Step. unfold total at 2 4 in Step.
    rewrite !opening_nil in Step by assumption. change (worth 0) with 1 in *.
    destruct (Qlt_le_dec share (total 1%nat reward)); [right | left; exists O].
    + exists (total 1%nat reward). rewrite rational_0. lra.
    + change (worth 0) with 1. split; [lia | lra].
  - left. exists i. split; [lia | exact Poor].
  - destruct (Paid (S last)) as [paid E]. pose proof (worth_ge_1 (S last)) as W.
    destruct (Qlt_le_dec share paid); [right | left; exists (S last); split; [lia | nra]].
    exists paid. repeat split; try assumption.
    assert (Step : paid - before * / K <= total (S (S last)) used - total (S last) used).
    { apply (Qmult_le_l _ _ (worth (S last))); [lra|]. rewrite <- phase_reward, E, R, worth_S.
      apply Qle_lteq. right. field. lra. }
    assert (/ K < 1) by (apply Qlt_shift_inv_r; lra). rewrite rational_S. nra.
Qed.

Lemma some_world_is_poor : let c := alpha - (alpha - 1) / K in
  exists i, (i < alpha)%nat /\
    ALG s random (rising K n alpha (S i)) <= optimum s (rising K n alpha (S i)) / c.
Proof.
  intros c. assert (C : c == 1 + (alpha - 1) * (1 - / K)) by (unfold c, Qdiv; lra).
  assert (/ K < 1) by (apply Qlt_shift_inv_r; lra).
  assert (1 <= c) by (pose proof alpha_ge_1; nra).
  assert (Share : n / c * c == n) by (field; lra).
  destruct (poor_or_spent (n / c) (alpha - 1)) as [(i & I & Poor)|(paid & P & _ & U)].
  - exists i. split; [lia|]. apply Qle_shift_div_l; [lra|].
    rewrite <- optimum_rising by lia. pose proof (ALG_rising (S i) ltac:(lia)).
    set (share := n / c) in *. rewrite <- Share. nra.
  - assert (total (S (alpha - 1)) used <= n).
    { rewrite <- whole_budget. apply opening_used; [apply Qlt_le_weak, rate_bounds | assumption]. }
    rewrite rational_sub in U by lia. change (rational 1) with 1 in U.
    set (share := n / c) in *. rewrite C in Share. lra.
Qed.
End Rising.

Theorem prop5 : forall (alpha n : nat) K random, (0 < alpha)%nat -> 1 < K -> is_law random ->
  let s := units (1 / alpha) (K ^ Z.of_nat alpha) in
  alpha_star s == alpha /\
  exists active, (1 <= active <= alpha)%nat /\
    let requests := rising K n alpha active in
    Forall (possible s) requests /\ n <= optimum s requests /\
    ALG s random requests <= optimum s requests / (alpha - (alpha - 1) / K).
Proof.
  intros alpha n K random A HK Law s. split.
  - unfold s, units. rewrite alpha_star_single by now apply rate_bounds.
    pose proof (alpha_ge_1 alpha A). field. lra.
  - destruct (some_world_is_poor K n HK alpha random A Law) as (i & I & Poor).
    exists (S i). repeat split; [lia | lia | now apply rising_possible | | exact Poor].
    eapply Qle_trans; [|now apply optimum_rising].
    pose proof (worth_ge_1 K HK i). pose proof (rational_nonneg n). nra.
Qed.
