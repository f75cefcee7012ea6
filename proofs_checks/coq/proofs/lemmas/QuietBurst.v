(** A burst of ones between idle stretches. On either side of every cut the budget covers all the
    ones, so the sequence is stationary with λ = 0, and the prediction 1 earns OPT. The Main
    Algorithm cannot switch before the burst. So every block of SA, and AA if it comes, meets the
    ones at the price 1, and takes every other. *)
From BothWorlds Require Export Alternation Stretch BlockInduction.

Definition quiet_outline := phases [(20, idle); (10, unit 1); (10, idle)]%nat.

Lemma quiet_burst_stretch k : quiet_burst k = stretch k quiet_outline.
Proof. symmetry. apply stretch_phases. Qed.

Lemma quiet_burst_length k : length (quiet_burst k) = (40 * k)%nat.
Proof. now rewrite quiet_burst_stretch, stretch_length. Qed.

Lemma quiet_outline_simple : Forall (simple half_rate) quiet_outline.
Proof. apply Forall_phases. repeat constructor. apply one_nonneg. Qed.

Lemma quiet_burst_GRD (k : nat) : GRD half_rate [1] (quiet_burst k) == k * 10.
Proof.
  rewrite quiet_burst_stretch.
  now apply (GRD_stretch _ half_rate_valid _ _ _ _ quiet_outline_simple).
Qed.

Lemma quiet_burst_stationary k : stationary half_rate 0 (1/20) (quiet_burst k).
Proof.
  rewrite quiet_burst_stretch.
  apply (stationary_stretch _ half_rate_valid _ 2 _ _ quiet_outline_simple eq_refl).
  intros prices _. unfold quiet_outline. rewrite map_phases. cbn [map wanted filter unit idle].
  destruct (0 <=? _); vm_compute; reflexivity.
Qed.

Lemma quiet_burst_assumed epsilon :
  is_epsilon epsilon -> assumed half_rate epsilon (members quiet_burst [1]).
Proof.
  intros E. apply assumed_members; auto using half_rate_valid.
  - intros k. apply Forall_phases. cbn [map snd]. auto using one_possible, idle_possible.
  - intros k. apply perfect_if_optimal; auto using half_rate_valid, one_nonneg.
    apply (Qle_trans _ _ _ (optimum_within_demand _ _)).
    rewrite quiet_burst_GRD, quiet_burst_stretch, demand_stretch. apply Qle_refl.
  - apply (assumption2_if_late _ _ _ 0). intros k. rewrite quiet_burst_length. intros Long.
    exists (quiet_burst k), []. split; [now rewrite app_nil_r|]. split; [reflexivity|].
    assert (K : 1 <= k) by (apply (rational_le 1); lia).
    apply each_single. rewrite quiet_burst_stretch, demand_stretch.
    change (demand _ _) with 10. cbn [least_use rate units nth]. arithmetic.
Qed.

(** * The Main Algorithm *)

(* The ones in the outline's first i blocks. *)
Definition ones_seen (i : nat) := demand reward (firstn (i * 2) quiet_outline).

Lemma quiet_block i : (i < 20)%nat -> let block := firstn 2 (skipn (i * 2) quiet_outline) in
  block = repeat idle 2 /\ ones_seen (S i) == ones_seen i \/
  block = ones 2 /\ ones_seen (S i) == ones_seen i + 2.
Proof. intros I. do 20 (destruct i as [|i]; [now left + right|]). lia. Qed.

Lemma quiet_rest i : (i < 20)%nat -> let to_come := (30 - i * 2)%nat in
  ones_seen i == 0 \/
  ones_seen i + to_come == 10 /\
  skipn (i * 2) quiet_outline = ones to_come ++ repeat idle (40 - i * 2 - to_come).
Proof. intros I. do 20 (destruct i as [|i]; [now left + right|]). lia. Qed.

Lemma SA_takes_half log_term step (n : nat) left :
  (forall T t, 0 <= log_term T t) -> 0 < step -> non_negative half_rate left ->
  let stock := plus half_rate left (budget half_rate (ones n)) in
  0 <= earned (stochastic_arrival half_rate log_term [1] step stock (ones n)) <= (n + 1) / 2.
Proof.
  intros Log Step Left stock. pose proof (refill_nonneg _ half_rate_valid _ (ones n) Left) as N.
  assert (Stock : n <= 4 * stock@0).
  { unfold stock. rewrite plus_at, half_rate_budget, repeat_length by apply only_resource.
    pose proof (Left O only_resource : 0 <= left@0). pose proof (rational_nonneg n). arithmetic. }
  rewrite SA_on_ones, <- (app_nil_r (ones n)) by trivial. split.
  - pose proof (mirror_descent_run _ step (ones n ++ []) [1] stock N) as R.
    apply run_phase in R as (m & ? & ? & R & [-> _] & _); [|easy | apply one_nonneg].
    apply run_end in R as ->. pose proof (rational_nonneg m).
    change (earned []) with 0. cbn [reward]. lra.
  - pose proof (descent_takes_half step Step n [] stock N) as Half.
    change (demand reward []) with 0 in Half. lra.
Qed.

Lemma quiet_burst_main log_term allowance first_step epsilon (k : nat) :
  (forall T t, 0 <= log_term T t) -> 0 <= allowance -> 0 < first_step -> 0 < epsilon ->
  (0 < k)%nat ->
  MainALG half_rate log_term [1] (1/20) allowance first_step epsilon (quiet_burst k) <= 5 * k + 10.
Proof.
  intros Log Allowance Step Epsilon K.
  apply block_induction with (count := 20%nat) (n := (2 * k)%nat)
    (invariant := fun (i : nat) path => 0 <= earned path <= (k * ones_seen i + i) / 2)
    (goal := fun path => earned path <= 5 * k + 10).
  - apply half_rate_valid.
  - rewrite quiet_burst_length. lia.
  - rewrite (floor_whole _ (2 * k)); [lia|]. rewrite quiet_burst_length. arithmetic.
  - change (ones_seen 0) with 0. change (earned []) with 0. arithmetic.
  - intros i path left I Earned [Left _]. cbv zeta. rewrite quiet_burst_length.
    rewrite Nat.mul_assoc, quiet_burst_stretch, skipn_stretch, !firstn_stretch, !earned_app. split.
    + intros _. destruct (quiet_block i I) as [[-> ->]|[-> ->]]; rewrite stretch_repeat.
      * pose proof (refill_nonneg _ half_rate_valid _ (repeat idle (2 * k)) Left) as R.
        apply (stochastic_arrival_run _ log_term [1] first_step _ (repeat idle (2 * k))) in R.
        apply run_idle in R as [-> _]. arithmetic.
      * pose proof (SA_takes_half log_term first_step (2 * k) left Log Step Left) as Half.
        revert Half. cbv zeta. arithmetic.
    + intros Behind. destruct (quiet_rest i I) as [Nothing|[Seen ->]].
      * set (past := stretch k _) in Behind.
        assert (Idle : demand reward past == k * ones_seen i) by apply demand_stretch.
        pose proof (optimum_within_demand half_rate past). rewrite Nothing in Idle. lra.
      * rewrite stretch_app, !stretch_repeat. eapply Qle_trans.
        { apply Qplus_le_r, descent_takes_half; [|now apply (refill_nonneg _ half_rate_valid)].
          apply Qlt_shift_div_l; [apply (rational_lt 0); lia | lra]. }
        apply (Qmult_comp k k (Qeq_refl k)) in Seen. apply rational_le in I. rewrite demand_idle.
        revert I. arithmetic.
  - intros path. change (ones_seen 20) with 10. arithmetic.
Qed.
