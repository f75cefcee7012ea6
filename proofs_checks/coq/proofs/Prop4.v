(** Proposition 4, and more: regret is of order √T however small the prediction's error is. A policy
    tops up the first twelfth of the orders before it knows the sizes of the rest. If those turn out
    large, each top-up took the place of a unit worth 2. If they turn out small, each top-up that it
    passed over was free. After a typical first twelfth, each has probability at least 1/18. *)
From BothWorlds Require Export TopUps.

Lemma regret_of_random s P T random : is_law random -> regret s P T (ALG s random) ==
  mean random (fun choose => regret s P T (fun requests =>
    sum (play s choose [] (budget s requests) requests) reward)).
Proof.
  intros L. unfold regret, ALG. generalize (optimum s). intros best.
  set (earns := fun choose requests => sum (play s choose [] (budget s requests) requests) reward).
  change (expect P T (fun l => best l - mean random (fun c => earns c l)) ==
          mean random (fun c => expect P T (fun l => best l - earns c l))).
  clearbody earns. revert best earns. induction T as [|T IH]; intros best earns; cbn [expect].
  - rewrite <- (mean_const random L (best [])) at 1. unfold mean. termwise c I. lra.
  - rewrite (mean_eq P _ _ (fun x _ => IH (fun l => best (x :: l)) (fun c l => earns c (x :: l)))).
    unfold mean. erewrite sum_eq by (intros; apply sum_scale).
    rewrite sum_swap. termwise c I. termwise x J. lra.
Qed.

Section OnePolicy.
Variables (T width : nat) (error : Q) (choose : policy).
Hypotheses (narrow : (2 * width <= T)%nat) (small : 0 < error <= 1#4).

Let P := top_ups T width error.
Let stock := entries orders (fun j => rate orders @ j * T).
Let loss requests :=
  optimum orders requests - sum (play orders choose [] (budget orders requests) requests) reward.

Lemma loss_nonneg requests : 0 <= loss requests.
Proof.
  apply -> Qle_minus_iff. apply optimum_ge, play_feasible, budget_nonneg, orders_valid.
Qed.

(* What the policy wastes on the early orders does not depend on the late ones. *)
Lemma dilemma early late : (length early + length late = T)%nat ->
  incl early (outcomes P) -> incl late (outcomes P) ->
  let wasted := sum (play orders choose [] stock early) waste in
  let surplus := sum early sign + sum late sign in
  (0 <= surplus -> wasted - 6 <= loss (early ++ late)) /\
  (surplus + width <= 0 ->
   length early * gain error (extra T width) - wasted <= loss (early ++ late)).
Proof.
  intros L Early Late. cbv zeta. rewrite <- sum_app. unfold loss.
  assert (Length : length (early ++ late) = T) by now rewrite app_length.
  pose proof (incl_app Early Late) as All.
  pose proof (budget_nonneg orders (early ++ late) orders_valid) as Uses.
  apply (play_feasible _ choose (early ++ late) []) in Uses.
  apply (feasible_uses T width error narrow small _ Length All) in Uses.
  replace (budget orders (early ++ late)) with stock in * by (unfold budget; now rewrite Length).
  destruct (play_app orders choose early late [] stock) as (rest & Rest & E). rewrite E in *.
  pose proof (play_is_plan orders choose early [] stock) as First.
  apply (plan_bounds T width error narrow small) in First, Rest; try assumption.
  rewrite !sum_app in Uses. rewrite (sum_app _ rest). split; intros Surplus.
  - apply (GRD_when_crowded T width error narrow small _ Length All) in Surplus.
    pose proof (GRD_le_optimum orders [price T error 0] (early ++ late) orders_valid).
    rewrite !waste_total in *. lra.
  - apply (GRD_with_room T width error narrow small _ Length All _ (le_n _)) in Surplus.
    pose proof (GRD_le_optimum orders [price T error width] (early ++ late) orders_valid).
    assert (Split : T == length early + length late) by now rewrite <- rational_add, L.
    rewrite sum_app, Split in Surplus. lra.
Qed.

Lemma far_outweighs (early late : nat) x y : T == early + late -> 12 * early <= T ->
  14 * (width * width) <= T -> x ^ 2 <= 2 * early -> far late y -> x + width <= y.
Proof.
  intros Split Short Narrow Near [Pos Far]. pose proof (Qsqr_nonneg (3 * x - 5 * width)).
  pose proof (rational_nonneg early). rewrite square in *.
  assert (B : (x + width) * (x + width) <= y * y) by lra. clear - B Pos. nra.
Qed.

Lemma loss_after_cut (early late : nat) : (early + late = T)%nat -> 12 * early <= T ->
  14 * (width * width) <= T ->
  (1#2) * ((1#18) * (early * gain error (extra T width) - 6)) <= expect P T loss.
Proof.
  intros L Short Narrow. replace (expect P T) with (expect P (early + late)) by now rewrite L.
  assert (Split : T == early + late) by now rewrite <- rational_add, L.
  assert (Tails : sign (topped_up T width error 1) == -1) by (unfold sign; now rewrite size_small).
  assert (Heads : sign (topped_up T width error 3 ++ topped_up T width error 1) == 1)
    by (unfold sign; now rewrite size_large).
  rewrite expect_app. apply (often_near _ _ sign Tails Heads).
  { intros first _. apply expect_at_least. intros. apply loss_nonneg. }
  intros first [<- First] Near. set (wasted := sum (play orders choose [] stock first) waste).
  eapply Qle_trans; [|apply (often_far _ _ sign Tails Heads late (wasted - 6)
                               (length first * gain error (extra T width) - wasted))].
  - lra.
  - intros. apply loss_nonneg.
  - intros rest [<- Rest] Far. apply dilemma; try assumption. pose proof (rational_nonneg width).
    apply (far_outweighs (length first) _ (- sum first sign)) in Far; try assumption; lra.
  - intros rest [<- Rest] Far. apply dilemma; try assumption.
    apply (far_outweighs (length first) _ (sum first sign)) in Far; try assumption; lra.
Qed.

Lemma loss_grows_with_width : 14 * (width * width) <= T -> width / 500 - (1#2) <= expect P T loss.
Proof.
  intros Narrow. set (early := (T / 12)%nat).
  assert (Cut : (12 * early <= T <= 12 * early + 12)%nat).
  { pose proof (Nat.div_mod T 12). pose proof (Nat.mod_upper_bound T 12). fold early in H. lia. }
  pose proof (loss_after_cut early (T - early) ltac:(lia)) as Loss.
  rewrite !rational_le, rational_add, rational_mul in Cut. change (rational 12) with 12 in Cut.
  specialize (Loss (proj1 Cut) Narrow).
  destruct (extra_bounds T width error narrow small width (le_n _)) as [B Half].
  pose proof (gain_bounds T width error narrow small _ B) as [[Gain _] _].
  pose proof (extra_total T width error narrow small width (le_n _)).
  pose proof (rational_nonneg early). pose proof (rational_nonneg width).
  assert (width - 6 <= 12 * (early * extra T width)) by (clear Loss Narrow Gain; nra).
  assert ((7#8) * (early * extra T width) <= early * gain error (extra T width))
    by (clear Loss Narrow; nra).
  change (width / 500) with (width * (1#500)). lra.
Qed.
End OnePolicy.

Lemma quarter_of_root (T : nat) : let width := (root T / 4)%nat in
  (2 * width <= T /\ root T <= 4 * width + 3 /\ (4 <= width -> 14 * (width * width) <= T))%nat.
Proof.
  intros width. assert (W : (4 * width <= root T <= 4 * width + 3)%nat).
  { pose proof (Nat.div_mod (root T) 4). pose proof (Nat.mod_upper_bound (root T) 4).
    unfold width. lia. }
  clearbody width. unfold root in W |- *. pose proof (Nat.sqrt_up_le_lin T).
  repeat split; try lia. intros Wide.
  assert ((4 * width - 1) * (4 * width - 1) < T)%nat by (apply Nat.sqrt_up_lt_square; lia). nia.
Qed.

Theorem prop4 (T : nat) error : 0 < error <= 1/4 ->
  let P := top_ups T (root T / 4) error in
  is_arrival_law orders P /\
  (forall requests, length requests = T -> incl requests (outcomes P) ->
     accurate orders error [1] requests) /\
  forall random, is_law random -> root T / 2000 - 1 <= regret orders P T (ALG orders random).
Proof.
  intros small. destruct (quarter_of_root T) as (narrow & Root & Narrow).
  generalize dependent (root T / 4)%nat. intros width narrow Root Narrow P.
  split; [now apply top_ups_is_arrival_law|]. split; [now apply top_ups_accurate|].
  intros random Law. rewrite regret_of_random, <- (mean_const random Law (_ - 1)) by exact Law.
  apply (mean_le random Law). intros choose _.
  rewrite rational_le, rational_add, rational_mul in Root.
  change (root T <= 4 * width + 3) in Root. change (root T / 2000) with (root T * (1#2000)).
  destruct (Nat.le_ge_cases 4 width) as [Wide%Narrow|Thin%rational_le].
  - rewrite rational_le, !rational_mul in Wide.
    eapply Qle_trans; [|now apply loss_grows_with_width].
    change (width / 500) with (width * (1#500)). lra.
  - change (width <= 4) in Thin. apply (Qle_trans _ 0); [lra|].
    apply expect_at_least. intros. apply loss_nonneg.
Qed.
