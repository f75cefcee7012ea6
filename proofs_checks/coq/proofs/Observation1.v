(** Observation 1 is false. With 4k ones, a pause, and k twos, a price of at most 1 earns 4k with or
    without the cut in the middle, and a higher one never sells a one. So λ = 0. But OPT saves k
    units for the twos and earns 5k, while each half alone earns at most 2k.
    The repair: on each side of a cut, OPT is at least what any fixed price earns. *)
From BothWorlds Require Import SingleOffers Lemma1.

Section Counterexample.
Let s := units (1/2) 2.

Definition early_half (k : nat) := repeat (unit 1) (4 * k) ++ [].
Definition late_half (k : nat) := repeat idle (3 * k) ++ repeat (unit 2) k ++ [].

Lemma half_lengths k : length (early_half k) = (4 * k)%nat /\ length (late_half k) = (4 * k)%nat.
Proof. unfold early_half, late_half. rewrite !app_length, !repeat_length. simpl. lia. Qed.

Lemma late_request_halves k : late_request k = early_half k ++ late_half k.
Proof. unfold early_half. now rewrite app_nil_r. Qed.

Lemma late_request_length k : length (late_request k) = (8 * k)%nat.
Proof. rewrite late_request_halves, app_length. pose proof (half_lengths k). lia. Qed.

Lemma both_sides_app value (early late : list menu) :
  both_sides value (early ++ late) (length early) = value early + value late.
Proof.
  unfold both_sides. rewrite firstn_app, skipn_app, firstn_all, skipn_all, Nat.sub_diag.
  simpl. now rewrite app_nil_r.
Qed.

Lemma late_request_sides value k :
  both_sides value (late_request k) (4 * k) = value (early_half k) + value (late_half k).
Proof. rewrite late_request_halves, <- (proj1 (half_lengths k)). apply both_sides_app. Qed.

Lemma late_request_cuts k : cuts (1/2) (length (late_request k)) = [4 * k; 8 * k]%nat.
Proof.
  rewrite late_request_length. unfold cuts. change (floor (1 / (1/2))) with 2%nat. cbn [seq map].
  f_equal; [|f_equal]; apply floor_whole; rewrite !rational_mul, !rational_S, rational_0; field.
Qed.

Lemma late_request_greedy k prices :
  GRD s prices (late_request k) == GRD s prices (early_half k) + GRD s prices (late_half k).
Proof.
  destruct (half_lengths k) as [Early Late]. unfold s.
  assert (Offers : Forall single_offer (late_request k)).
  { apply Forall_phases. now repeat constructor. }
  pose proof Offers as Halves. rewrite late_request_halves, Forall_app in Halves.
  rewrite (GRD_units _ _ _ (4 * k) (late_request k)), !(GRD_units _ _ _ (2 * k)); try tauto.
  2-4: rewrite ?late_request_length, ?Early, ?Late; arithmetic.
  unfold late_request, phases, early_half, late_half. cbn [flat_map].
  rewrite !haul_units, !haul_idle, !haul_units. cbn [haul]. unfold sold.
  replace (Nat.min k (2 * k)) with k by lia.
  replace (Nat.min (4 * k) (2 * k)) with (2 * k)%nat by lia.
  destruct (leb_spec (prices@0) 1), (leb_spec (prices@0) 2); try lra.
  - rewrite Nat.min_id, Nat.sub_diag, Nat.min_0_r. arithmetic.
  - rewrite Nat.min_l by lia. lra.
Qed.

Lemma late_request_stationary k : stationary s 0 (1/2) (late_request k).
Proof.
  intros prices cut _. rewrite late_request_cuts. intros [<-|[<-|[]]].
  - rewrite late_request_sides, late_request_greedy. lra.
  - unfold both_sides. rewrite <- late_request_length, firstn_all, skipn_all.
    change (GRD s prices []) with 0. lra.
Qed.

Lemma late_request_optimum (k : nat) : 5 * k <= optimum s (late_request k).
Proof.
  set (plan := repeat decline k ++ repeat (Action 1 [1]) (3 * k) ++
               repeat decline (3 * k) ++ repeat (Action 2 [1]) k ++ []).
  apply Qle_trans with (sum plan reward); [|apply optimum_ge; split]; unfold plan.
  - rewrite !sum_app, !sum_repeat, rational_mul, !rational_S, rational_0. simpl. lra.
  - unfold late_request, phases. cbn [flat_map]. replace (4 * k)%nat with (k + 3 * k)%nat by lia.
    rewrite repeat_app, <- app_assoc. repeat apply is_plan_repeat; simpl; auto. constructor.
  - intros j [<-|[]]. rewrite budget_at, late_request_length, !sum_app, !sum_repeat by now left.
    rewrite !rational_mul, !rational_S, rational_0. simpl. change (1/2) with (1#2). lra.
Qed.

(* Both bounds are Lemma 1's, at the prices 1 and 0. *)
Lemma early_half_optimum (k : nat) : optimum s (early_half k) <= 2 * k.
Proof.
  eapply Qle_trans; [apply (lemma1 s [1]); [now apply valid_single | now intros j [<-|[]]]|].
  unfold dual, dot. change (resources s) with [O]. rewrite sum_cons, budget_at by now left.
  rewrite (proj1 (half_lengths k)). unfold early_half. rewrite sum_app, sum_repeat, rational_mul.
  change (maximum (unit 1) _) with 0. change (rational 4) with 4.
  simpl. change (1/2) with (1#2). lra.
Qed.

Lemma late_half_optimum (k : nat) : optimum s (late_half k) <= 2 * k.
Proof.
  eapply Qle_trans; [apply (lemma1 s [0]); [now apply valid_single | now intros j [<-|[]]]|].
  unfold dual, dot, late_half. change (resources s) with [O]. rewrite !sum_app, !sum_repeat.
  change (maximum (unit 2) _) with 2. change (maximum idle _) with 0.
  rewrite sum_cons, !sum_nil. change ([0] @ 0) with 0. lra.
Qed.

Theorem observation1_counterexample (k : nat) :
  stationary s 0 (1/2) (late_request k) /\
  both_sides (optimum s) (late_request k) (4 * k) + k <= optimum s (late_request k).
Proof.
  split; [apply late_request_stationary|]. rewrite late_request_sides.
  pose proof (early_half_optimum k). pose proof (late_half_optimum k).
  pose proof (late_request_optimum k). lra.
Qed.
End Counterexample.

Theorem observation1_is_false : ~ forall s lambda delta requests,
  valid s -> Forall (possible s) requests -> 0 <= lambda <= 1 -> 0 < delta <= 1 ->
  stationary s lambda delta requests ->
  forall cut, In cut (cuts delta (length requests)) ->
    (1 - lambda) * optimum s requests <= both_sides (optimum s) requests cut.
Proof.
  intros Claim. destruct (observation1_counterexample 1) as [Stationary Loss].
  apply Claim with (cut := (4 * 1)%nat) in Stationary.
  - change (rational 1) with 1 in Loss. lra.
  - now apply valid_single.
  - apply Forall_phases. repeat apply Forall_cons; auto; (now apply possible_single) || easy.
  - easy.
  - easy.
  - rewrite late_request_cuts. apply in_eq.
Qed.

Theorem observation1_repaired s lambda delta requests prices cut :
  valid s -> Forall (possible s) requests -> stationary s lambda delta requests ->
  non_negative s prices -> In cut (cuts delta (length requests)) ->
  (1 - lambda) * GRD s prices requests <= both_sides (optimum s) requests cut.
Proof.
  intros V _ Stationary N I. apply (Qle_trans _ _ _ (Stationary prices cut N I)).
  apply Qplus_le_compat; now apply GRD_le_optimum.
Qed.
