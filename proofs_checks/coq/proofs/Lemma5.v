(** Lemma 5 is false. The budget covers the burst, so following the prediction takes all of it and
    earns OPT, and no prices can use up the budget before the last two periods. But AA takes only
    every other request of the burst. *)
From BothWorlds Require Export Alternation.

Definition aa_earns (target : setting -> vector -> list menu -> Q) epsilon :=
  forall s cases, assumed s epsilon cases ->
    limsup_at_most 0 cases (fun prediction requests =>
      target s prediction requests - AA s prediction (epsilon (length requests)) requests).

Lemma burst_length k : length (burst k) = (2 * k + 2)%nat.
Proof. unfold burst. cbn [phases flat_map]. rewrite !app_length, !repeat_length. simpl. lia. Qed.

Lemma burst_possible k : Forall (possible half_rate) (burst k).
Proof. apply Forall_phases. cbn [map snd]. auto using one_possible, idle_possible. Qed.

Lemma burst_budget (k : nat) : budget half_rate (burst k) @ 0 == k + 1.
Proof. rewrite half_rate_budget, burst_length. arithmetic. Qed.

Lemma burst_GRD (k : nat) : GRD half_rate [1] (burst k) == k + 1.
Proof.
  pose proof (budget_nonneg _ (burst k) half_rate_valid) as R.
  apply (greedy_run _ (eq [1]) [1] (burst k) eq_refl) in R.
  apply greedy_takes_ones in R as (first & stock1 & path1 & R & Earned1 & Left1 & _ & Few & All1).
  apply run_idle_phase in R as (stock2 & path2 & R & Earned2 & Left2).
  apply greedy_takes_ones in R as (last & stock3 & path3 & R & Earned3 & Left3 & N & _ & All3).
  apply run_end in R as ->. apply each_single, proj1 in Left2. rewrite burst_budget in Left1.
  change (rational 0) with 0 in *. change (rational 2) with 2 in *. change (earned []) with 0 in *.
  assert (Positive : 0 + 1 <= last) by (apply (rational_gap 0); arithmetic).
  unfold GRD. lra.
Qed.

Lemma burst_assumed epsilon : is_epsilon epsilon -> assumed half_rate epsilon (members burst [1]).
Proof.
  intros E. apply assumed_members; auto using half_rate_valid, burst_possible.
  - intros k. apply perfect_if_optimal; auto using half_rate_valid, one_nonneg.
    apply (Qle_trans _ _ _ (optimum_within_budget _ (burst_possible k))).
    rewrite burst_GRD, burst_length. arithmetic.
  - apply (assumption2_if_late _ _ _ 2). intros k _. exists (ones k ++ repeat idle k), (ones 2).
    split; [now rewrite <- app_assoc|]. split; [reflexivity|]. apply each_single.
    rewrite demand_app, demand_idle, demand_repeat, burst_length.
    change (maximum _ _) with 1. cbn [least_use rate units nth]. arithmetic.
Qed.

Lemma burst_AA epsilon (k : nat) : 0 < epsilon -> AA half_rate [1] epsilon (burst k) <= k / 2 + 3.
Proof.
  intros E. eapply Qle_trans; [apply descent_takes_half|].
  - apply Qlt_shift_div_l; [|lra]. apply (rational_lt 0). rewrite burst_length. lia.
  - apply budget_nonneg, half_rate_valid.
  - cbn [flat_map]. rewrite app_nil_r, demand_app, demand_idle, demand_ones. arithmetic.
Qed.

Theorem lemma5_counterexample : forall epsilon, is_epsilon epsilon -> let s := units (1/2) 1 in
  assumed s epsilon (members burst [1]) /\
  forall k : nat, GRD s [1] (burst k) == k + 1 /\
    AA s [1] (epsilon (2 * k + 2)%nat) (burst k) <= k / 2 + 3.
Proof.
  intros epsilon E. split; [now apply burst_assumed|].
  intros k. split; [apply burst_GRD | apply burst_AA, E].
Qed.

Theorem lemma5_is_false : forall epsilon, is_epsilon epsilon -> ~ aa_earns GRD epsilon.
Proof.
  intros epsilon E H. specialize (H _ _ (burst_assumed epsilon E)). revert H.
  apply (members_fall_short _ _ _ _ (1/8)); [easy | intros; rewrite burst_length; lia |].
  exists 22%nat. intros T Large k <-. rewrite burst_GRD.
  pose proof (burst_AA _ k (proj1 E (length (burst k)))) as Half.
  apply rational_le in Large. revert Large Half. rewrite burst_length. arithmetic.
Qed.
