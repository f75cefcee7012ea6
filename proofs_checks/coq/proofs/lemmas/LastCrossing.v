(** The rule of two prices earns nearly what greedy does on the two sides of some cut.

    The slack is the stock less the budget of the periods to come. Split the sequence where the
    slack last changes sign, or where the stock runs low while on pace. Before the split every
    period is near its best margin at the true price, and spending is near the budget, so we earn
    about the dual function. After it we keep to one price. The lower earns at least greedy's reward
    in every period. The higher spends no faster than greedy, and yet runs the stock low. Greedy
    starts afresh at the cut before the split, which gives it r̄, or the worth of ρ units, for each
    period between. *)
From BothWorlds Require Import Lemma1.
From BothWorlds Require Export OnePrice Ours.

Lemma cut_shortly_before delta (T t : nat) : 0 < delta -> (t <= T)%nat ->
  exists cut : nat, (cut = O \/ In cut (cuts delta T)) /\ cut <= t /\ t <= cut + delta * T + 1.
Proof.
  intros Delta Early. apply rational_le in Early. pose proof (rational_nonneg t) as Time.
  destruct (Qlt_le_dec (delta * T) t) as [Late|Soon];
    [|exists O; rewrite rational_0; split; auto; lra].
  assert (Long : 0 < T) by nra. assert (Block : 0 < delta * T) by nra.
  assert (Blocks : delta * T * (t / (delta * T)) == t) by (apply Qmult_div_r; lra).
  destruct (floor_spec (t / (delta * T))) as [Below Above]; [apply Qle_shift_div_l; lra|].
  set (k := floor _) in *.
  assert (Between : k * delta * T <= t /\ t < (k + 1) * (delta * T)) by (split; nra).
  assert (Positive : 0 < k) by nra.
  destruct (floor_spec (k * delta * T)); [nra|].
  exists (floor (k * delta * T)). split; [right | lra].
  apply (in_map (fun k : nat => floor (k * delta * T))), in_seq.
  split; [now apply (rational_lt 0)|].
  destruct (floor_spec (1 / delta)); [apply Qle_shift_div_l; lra|].
  assert (k <= 1 / delta) by (apply Qle_shift_div_l; nra).
  apply rational_lt. rewrite Nat.add_1_l, rational_S. lra.
Qed.

Section TwoPrices.
Variables (s : setting) (prediction epsilon : Q) (prices : vector).
Hypothesis V : valid s.
Hypothesis One : length (rate s) = 1%nat.
Hypothesis Price : 0 <= prices@0.
Hypothesis Accurate : - epsilon <= prediction - prices@0 <= epsilon.

Local Notation rho := (rate s @ 0).
Local Notation largest := (largest_use s @ 0).
Local Notation worth := (unit_worth s).
Local Notation theirs := (greedy_earns s prices).

Definition ours stock requests := earned (two_prices s prediction epsilon stock requests).
Definition slack (stock : vector) (requests : list menu) := stock@0 - rho * length requests.
Definition price_at stock (requests : list menu) :=
  if rho * length requests <=? stock@0 then Qmax (prediction - epsilon) 0 else prediction + epsilon.
Definition step stock request later := decide s request [price_at stock (request :: later)] stock.

(* What can be lost in each period, in each period since a cut, and once. *)
Definition period_cost := 2 * epsilon * largest.
Definition delay_cost := Qmax 1 (rho / least_use s) * top_reward s.
Definition split_cost := (2 * largest + rho) * worth.

Lemma signs : 0 < rho /\ 0 <= largest /\ 0 <= worth /\ 0 <= top_reward s /\ 0 <= period_cost.
Proof.
  pose proof (unit_worth_nonneg s V). destruct V as (_ & Rate & Top & Use & _).
  specialize (Rate O (first_resource s One)). specialize (Use O (first_resource s One)).
  cbv beta in *. unfold period_cost. repeat split; auto. nra.
Qed.

Lemma delay_cost_ge : top_reward s <= delay_cost /\ worth * rho <= delay_cost.
Proof.
  pose proof signs. unfold delay_cost. split.
  - pose proof (Q.le_max_l 1 (rho / least_use s)). nra.
  - apply Qle_trans with (rho / least_use s * top_reward s); [unfold unit_worth, Qdiv; lra|].
    apply Qmult_le_compat_r; [apply Q.le_max_r | lra].
Qed.

Lemma price_at_spec stock requests now : now = price_at stock requests ->
  0 <= slack stock requests /\ 0 <= now <= prices@0 /\ prices@0 - now <= 2 * epsilon \/
  slack stock requests < 0 /\ prices@0 <= now /\ now - prices@0 <= 2 * epsilon.
Proof.
  intros ->. unfold price_at, slack. pose proof (max_cases (prediction - epsilon) 0).
  destruct (leb_spec (rho * length requests) (stock@0)); lra.
Qed.

Lemma ours_cons stock request later : let p := step stock request later in
  ours stock (request :: later) = reward (taken p) + ours (remaining_after p) later.
Proof. reflexivity. Qed.

Lemma ours_nonneg requests : Forall (possible s) requests -> forall stock, 0 <= ours stock requests.
Proof.
  induction 1 as [|request later P _ IH]; intros stock; [apply Qle_refl|].
  rewrite ours_cons. apply (Qplus_le_compat 0 _ 0); [|apply IH].
  apply (possible_bounds s request _ V P), decide_in.
Qed.

Lemma step_spec stock request later : possible s request -> largest <= stock@0 ->
  let p := step stock request later in let used := use (taken p) @ 0 in
  remaining_after p @ 0 == stock@0 - used /\
  slack (remaining_after p) later == slack stock (request :: later) + rho - used /\
  maximum request (margin s prices) <= reward (taken p) - prices@0 * used + period_cost /\
  0 <= used <= largest.
Proof.
  intros P Ample. pose proof signs. unfold step. set (now := price_at _ _).
  destruct (decide_bounds s V One request [now] stock P) as [Left Bounds]; [lra|].
  split; [exact Left|]. split; [unfold slack; cbn [length]; rewrite rational_S; lra|].
  split; [|lra]. rewrite <- (margin_one s One). apply near_price_loses_little; auto.
  pose proof (price_at_spec stock (request :: later) now eq_refl). cbn [nth]. lra.
Qed.

(** * Keeping to one price *)

(* At the lower price we beat greedy, whatever its stock. *)
Definition beats stock requests :=
  forall rival, 0 <= rival@0 -> theirs rival requests <= ours stock requests.

Lemma beats_cons stock request later : possible s request -> largest <= stock@0 ->
  0 <= slack stock (request :: later) ->
  beats (remaining_after (step stock request later)) later -> beats stock (request :: later).
Proof.
  intros P Ample OnPace Later rival N. rewrite ours_cons, greedy_earns_cons. apply Qplus_le_compat.
  - apply lower_price_takes_more; auto.
    pose proof (price_at_spec stock (request :: later) _ eq_refl). cbn [nth]. lra.
  - apply Later. pose proof (decide_bounds s V One request prices rival P N) as Bounds.
    cbv zeta in Bounds. lra.
Qed.

(* At the higher price, greedy gains only by the extra stock that it may have. *)
Definition keeps_up stock requests := forall rival extra,
  largest <= extra -> 0 <= rival@0 <= stock@0 + extra ->
  theirs rival requests <= ours stock requests + length requests * period_cost
                           + prices@0 * (rival@0 - stock@0) + worth * (extra + largest).

Lemma keeps_up_cons stock request later : possible s request -> largest <= stock@0 ->
  slack stock (request :: later) < 0 ->
  keeps_up (remaining_after (step stock request later)) later -> keeps_up stock (request :: later).
Proof.
  intros P Ample Ahead Later rival extra Extra [N Rival]. pose proof signs.
  destruct (step_spec stock request later P Ample) as (Left & _ & Near & Used).
  destruct (decide_bounds s V One request prices rival P N) as (Left' & Fits & _ & _ & Used' & _).
  pose proof (best_margin_ge s prices request _ (decide_in s request prices rival)) as Best.
  rewrite (margin_one s One) in Best. rewrite ours_cons, greedy_earns_cons.
  set (p := step stock request later) in *. set (q := decide s request prices rival) in *.
  assert (Rival' : 0 <= remaining_after q @ 0 <= remaining_after p @ 0 + extra).
  { destruct (Qlt_le_dec (rival@0) largest) as [Low|Ample']; [lra|].
    enough (use (taken p) @ 0 <= use (taken q) @ 0) by lra.
    apply lower_price_takes_more; auto; [|lra].
    pose proof (price_at_spec stock (request :: later) _ eq_refl). cbn [nth]. lra. }
  specialize (Later _ _ Extra Rival'). rewrite Left, Left' in Later.
  cbn [length]. rewrite rational_S. lra.
Qed.

(* At a higher price than this, greedy earns nothing. *)
Hypothesis Modest : prices@0 <= worth.

Lemma keeps_up_when_low stock requests :
  Forall (possible s) requests -> stock@0 <= largest -> keeps_up stock requests.
Proof.
  intros P Low rival extra Extra [N Rival]. pose proof signs.
  destruct (greedy_earns_bounds s V One prices requests P rival N) as [Theirs _].
  pose proof (ours_nonneg requests P stock). pose proof (rational_nonneg (length requests)).
  assert (0 <= length requests * period_cost) by nra.
  assert (0 <= (worth - prices@0) * (stock@0 + extra - rival@0)) by (apply Qmult_le_0_compat; lra).
  assert (0 <= worth * (largest - stock@0)) by (apply Qmult_le_0_compat; lra).
  assert (0 <= prices@0 * extra) by (apply Qmult_le_0_compat; lra). lra.
Qed.

(** * The split *)

Definition dual_sum (requests : list menu) :=
  sum requests (fun r => maximum r (margin s prices)) + prices@0 * rho * length requests.

Lemma GRD_le_dual_sum requests : GRD s prices requests <= dual_sum requests.
Proof.
  eapply Qle_trans; [now apply GRD_le_optimum|]. eapply Qle_trans; [apply (lemma1 s prices _ V)|].
  - now apply each_one.
  - unfold dual, dual_sum, dot. rewrite (one_resource s One), sum_cons, sum_nil.
    rewrite budget_at by now apply first_resource. lra.
Qed.

(* Greedy, started some periods before [rest], earns at most [value] and what they can add. *)
Definition covers (value : Q) (rest : list menu) := forall front, Forall (possible s) front ->
  GRD s prices (front ++ rest) <= dual_sum front + length front * delay_cost + value.
Definition credit stock requests := ours stock requests + length requests * period_cost
                                    - prices@0 * slack stock requests + split_cost.

Lemma budget_of_parts front rest : let stock := budget s (front ++ rest) in
  0 <= stock@0 /\ stock@0 == rho * length front + rho * length rest.
Proof.
  pose proof (first_resource s One). split; [now apply budget_nonneg|].
  rewrite budget_at, app_length, rational_add by assumption. lra.
Qed.

Lemma beats_covers stock rest :
  beats stock rest -> slack stock rest <= rho -> covers (credit stock rest) rest.
Proof.
  intros Beats Slack front P. pose proof signs. destruct delay_cost_ge as [Delay _].
  destruct (greedy_earns_app s V One prices front rest P _ (proj1 (budget_of_parts front rest)))
    as (unspent & [N _] & First & _).
  specialize (Beats unspent N). change (GRD s prices ?l) with (theirs (budget s l) l).
  pose proof (rational_nonneg (length front)). pose proof (rational_nonneg (length rest)).
  assert (0 <= dual_sum front).
  { apply (Qplus_le_compat 0 _ 0); [apply sum_nonneg; intros; apply maximum_nonneg|].
    repeat apply Qmult_le_0_compat; lra. }
  assert (length front * top_reward s <= length front * delay_cost) by (clear First; nra).
  assert (0 <= length rest * period_cost) by (apply Qmult_le_0_compat; lra).
  assert (prices@0 * slack stock rest <= split_cost) by (unfold split_cost; nra).
  unfold credit. lra.
Qed.

Lemma keeps_up_covers stock rest :
  keeps_up stock rest -> - largest <= slack stock rest -> covers (credit stock rest) rest.
Proof.
  intros KeepsUp Slack front P. pose proof signs. destruct delay_cost_ge as [_ Delay].
  pose proof (rational_nonneg (length front)).
  assert (0 <= rho * length front) by nra. assert (0 <= rho * worth) by nra.
  assert (length front * (worth * rho) <= length front * delay_cost) by nra.
  destruct (budget_of_parts front rest) as [N Budget].
  destruct (greedy_earns_app s V One prices front rest P _ N) as (unspent & Unspent & _ & First).
  change (GRD s prices ?l) with (theirs (budget s l) l). rewrite Budget in First.
  unfold credit, dual_sum, split_cost, slack in *.
  specialize (KeepsUp unspent (rho * length front + largest) ltac:(lra) ltac:(lra)). lra.
Qed.

Definition splits stock requests := exists past rest value,
  requests = past ++ rest /\ covers value rest /\ dual_sum past + value <= credit stock requests.

Lemma splits_here stock requests : covers (credit stock requests) requests -> splits stock requests.
Proof.
  intros Covers. exists [], requests, (credit stock requests). repeat split; auto.
  unfold dual_sum. cbn [length]. rewrite sum_nil, rational_0. lra.
Qed.

Lemma splits_cons stock request later : possible s request -> largest <= stock@0 ->
  splits (remaining_after (step stock request later)) later -> splits stock (request :: later).
Proof.
  intros P Ample (past & rest & value & Parts & Covers & Credit).
  exists (request :: past), rest, value. split; [now rewrite Parts | split; [exact Covers|]].
  destruct (step_spec stock request later P Ample) as (_ & Slack & Near & _).
  unfold credit, dual_sum in *. rewrite Slack in Credit. cbn [length].
  rewrite ours_cons, sum_cons, !rational_S. lra.
Qed.

Lemma one_price_or_split requests : Forall (possible s) requests -> forall stock, 0 <= stock@0 ->
  0 <= slack stock requests /\ beats stock requests \/
  slack stock requests < 0 /\ keeps_up stock requests \/ splits stock requests.
Proof.
  pose proof signs as Signs. induction 1 as [|request later P Ps IH]; intros stock N.
  { left. split; [|intros ? _; apply Qle_refl].
    unfold slack. cbn [length]. rewrite rational_0. lra. }
  destruct (Qlt_le_dec (stock@0) largest) as [Low|Ample].
  - assert (KeepsUp : keeps_up stock (request :: later)) by (apply keeps_up_when_low; [auto | lra]).
    right. destruct (Qlt_le_dec (slack stock (request :: later)) 0); [now left | right].
    apply splits_here, keeps_up_covers; [exact KeepsUp | lra].
  - destruct (step_spec stock request later P Ample) as (Left & Slack & _ & Used).
    destruct (IH (remaining_after (step stock request later)))
      as [[Next Beats]|[[Next KeepsUp]|Split]];
      [lra | | | auto using splits_cons];
      destruct (Qlt_le_dec (slack stock (request :: later)) 0) as [Ahead|OnPace].
    + right. right. apply splits_cons, splits_here, beats_covers; auto. lra.
    + auto using beats_cons.
    + auto using keeps_up_cons.
    + right. right. apply splits_cons, splits_here, keeps_up_covers; auto. lra.
Qed.

Lemma slack_at_start requests : slack (budget s requests) requests == 0.
Proof. unfold slack. rewrite budget_at by now apply first_resource. lra. Qed.

Lemma always_splits requests : Forall (possible s) requests -> splits (budget s requests) requests.
Proof.
  intros P. pose proof signs. pose proof (slack_at_start requests).
  destruct (one_price_or_split requests P _ (budget_nonneg s requests V O (first_resource s One)))
    as [[_ Beats]|[[Ahead _]|Split]]; [| lra | exact Split].
  apply splits_here, beats_covers; [exact Beats | lra].
Qed.

Lemma earns_both_sides delta requests : Forall (possible s) requests -> 0 < delta ->
  exists cut, (cut = O \/ In cut (cuts delta (length requests))) /\
    both_sides (GRD s prices) requests cut <= ours (budget s requests) requests +
      (delta * length requests + 1) * delay_cost + length requests * period_cost + split_cost.
Proof.
  intros P Delta.
  destruct (always_splits requests P) as (past & rest & value & Parts & Covers & Credit).
  destruct (cut_shortly_before delta (length requests) (length past) Delta)
    as (cut & Cut & Before & Shortly); [rewrite Parts, app_length; lia|].
  exists cut. split; [exact Cut|]. apply rational_le in Before.
  assert (Sides : both_sides (GRD s prices) requests cut =
                  GRD s prices (firstn cut past) + GRD s prices (skipn cut past ++ rest)).
  { unfold both_sides. rewrite Parts, firstn_app, skipn_app.
    replace (cut - length past)%nat with O by lia. cbn [firstn skipn]. now rewrite app_nil_r. }
  assert (Dual : dual_sum past == dual_sum (firstn cut past) + dual_sum (skipn cut past)).
  { rewrite <- (firstn_skipn cut past) at 1. unfold dual_sum.
    rewrite sum_app, app_length, rational_add. lra. }
  assert (Delay : length (skipn cut past) * delay_cost
                  <= (delta * length requests + 1) * delay_cost).
  { pose proof signs. pose proof delay_cost_ge.
    rewrite skipn_length, rational_sub by assumption. apply Qmult_le_compat_r; lra. }
  rewrite Parts, <- (firstn_skipn cut past), !Forall_app in P.
  specialize (Covers (skipn cut past) (proj2 (proj1 P))).
  pose proof (GRD_le_dual_sum (firstn cut past)).
  unfold credit in Credit. rewrite slack_at_start in Credit. rewrite Sides. lra.
Qed.
End TwoPrices.
