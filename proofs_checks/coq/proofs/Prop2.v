(** Proposition 2, for any number of resources and any menus. With probability 1 - o(1/T²) the
    sequence is balanced up to eT. Greedy then earns about v a period on the whole and on both sides
    of any cut, so the cut loses O(eT). At any prices greedy earns either nothing or Ω(T), so for a
    small e that loss is at most a share λ. No constant depends on the prices. *)
From BothWorlds Require Import Fluid.

Lemma same_menu (a b : menu) : {a = b} + {a <> b}.
Proof. repeat decide equality. Qed.

Lemma finite_grades (values : list Q) : exists top least, 0 < top /\ 0 < least /\
  forall x, In x values -> x <= top /\ (0 < x -> least <= x).
Proof.
  induction values as [|y values (top & least & Top & Least & IH)]; [now exists 1, 1|].
  pose proof (max_cases top y). pose proof (min_cases least y).
  destruct (Qlt_le_dec 0 y); [exists (Qmax top y), (Qmin least y) | exists top, least];
    (split; [lra | split; [lra|]]); intros x [<-|I%IH]; lra.
Qed.

Lemma bounds_exist s P : valid s -> is_arrival_law s P -> exists top least, bounds s P top least.
Proof.
  intros Valid [Law Possible]. rewrite Forall_forall in Possible.
  set (numbers a := reward a :: map (fun j => use a @ j) (resources s)).
  set (actions := flat_map (cons decline) (outcomes P)).
  destruct (finite_grades (map fst P ++ flat_map numbers actions))
    as (top & least & Top & Least & Grades).
  assert (Listed : forall r a x, In r (outcomes P) -> In a (decline :: r) -> In x (numbers a) ->
                                 x <= top /\ (0 < x -> least <= x)).
  { intros r a x R A X. apply Grades, in_or_app. right. apply in_flat_map. exists a.
    split; [apply in_flat_map; eauto | exact X]. }
  exists top, least. constructor; auto.
  - intros r a R A. destruct (possible_bounds s r a Valid (Possible r R) A) as [Reward _].
    specialize (Listed r a _ R A (in_eq _ _)). tauto.
  - intros j J r a R A. destruct (possible_bounds s r a Valid (Possible r R) A) as [_ Uses].
    specialize (Listed r a _ R A (in_cons _ _ _ (in_map _ _ _ J))). specialize (Uses j J).
    cbv beta in *. tauto.
  - intros p r I. apply Grades, in_or_app. left. apply (in_map fst _ _ I).
Qed.

Section Bounded.
Variables (s : setting) (P : law menu) (top least : Q).
Hypothesis bounded : bounds s P top least.
Hypothesis is_valid : valid s.

Lemma rewarding_request prices requests : non_negative s prices -> incl requests (outcomes P) ->
  forall stock, 0 < earned (greedy s prices stock requests) ->
  exists request, In request requests /\ 0 < reward (ideal s prices [] request).
Proof.
  intros Prices. unfold earned. induction requests as [|r later IH]; intros Drawn stock; [easy|].
  apply incl_cons_inv in Drawn as [R Drawn]. rewrite greedy_cons. cbv zeta. rewrite sum_cons.
  destruct (Qlt_le_dec 0 (reward (ideal s prices [] r))) as [|Nothing]; [eauto with datatypes|].
  intros Earns. assert (reward (taken (decide s r prices stock)) <= 0).
  { rewrite decide_best. apply best_without_reward; [|exact Nothing].
    intros a A. apply sum_nonneg. intros j J. apply Qmult_le_0_compat; [now apply Prices|].
    apply (graded_use _ _ _ _ bounded j J r a R A). }
  destruct (IH Drawn (remaining_after (decide s r prices stock))) as (request & I & Rewards);
    [lra | eauto with datatypes].
Qed.

Lemma nothing_or_linear : exists c, 0 < c /\ forall prices error requests,
  non_negative s prices -> 1 <= error -> balanced P top error requests ->
  0 < GRD s prices requests ->
  c * length requests - growth s top least * error <= GRD s prices requests.
Proof.
  destruct (first_phase_reward s P top least bounded is_valid) as (t & T & First).
  pose proof (least_positive _ _ _ _ bounded) as Least.
  exists (t * (least * least)). split; [now repeat apply Qmult_lt_0_compat|].
  intros prices error requests Prices Error Balanced Earns.
  specialize (First prices error requests Error Balanced). destruct Balanced as [Drawn _].
  destruct (rewarding_request prices requests Prices (incl_tran Drawn (support_outcomes P)) _ Earns)
    as (request & I%Drawn & Rewards).
  apply (flow_gap s P top least bounded prices [] reward) in Rewards; [|apply bounded | exact I].
  assert (0 <= length requests * t) by (pose proof (rational_nonneg (length requests)); nra). nra.
Qed.

Lemma cut_loses_little : exists C, 0 < C /\ forall prices error requests cut,
  1 <= error -> balanced P top error requests ->
  GRD s prices requests - C * error <= both_sides (GRD s prices) requests cut.
Proof.
  destruct (fluid_limit s P top least bounded is_valid) as (C & Positive & Limit).
  exists (3 * C). split; [lra|]. intros prices error requests cut Error Balanced.
  destruct (Limit prices) as [value Value]. unfold both_sides.
  rewrite <- (firstn_skipn cut requests) in Balanced. rewrite <- (firstn_skipn cut requests) at 1.
  destruct (balanced_parts P top error error _ _ (Qle_refl _) Balanced) as [Early Late].
  apply (Value _ _ Error) in Balanced, Early, Late. unfold near in *.
  rewrite app_length, rational_add in Balanced. lra.
Qed.

Lemma balanced_is_stationary lambda delta : 0 < lambda <= 1 -> exists e, 0 < e /\ forall requests,
  1 <= e * length requests -> balanced P top (e * length requests) requests ->
  stationary s lambda delta requests.
Proof.
  intros Lambda. destruct cut_loses_little as (C & Positive & Cut).
  destruct nothing_or_linear as (c & Slope & Linear).
  pose proof (growth_ge s P top least bounded) as Growth.
  assert (Divisor : 0 < C + lambda * growth s top least) by nra.
  set (e := lambda * c / (C + lambda * growth s top least)).
  assert (E : e * (C + lambda * growth s top least) == lambda * c) by (unfold e; field; lra).
  exists e. split; [apply Qlt_shift_div_l; nra|].
  intros requests Long Balanced prices cut Prices _.
  destruct (Qlt_le_dec 0 (GRD s prices requests)) as [Earns|Nothing].
  - specialize (Cut prices _ _ cut Long Balanced).
    specialize (Linear prices _ _ Prices Long Balanced Earns).
    apply (Qmult_le_l _ _ lambda) in Linear; [|lra].
    assert (e * (C + lambda * growth s top least) * length requests == lambda * c * length requests)
      by now rewrite E.
    lra.
  - pose proof (incl_tran (proj1 Balanced) (support_outcomes P)) as Drawn.
    rewrite <- (firstn_skipn cut requests) in Drawn. apply incl_app_inv in Drawn as [Early Late].
    apply Qle_trans with 0; [clear - Lambda Nothing; nra|].
    apply (Qplus_le_compat 0 _ 0); now apply (earned_range s P top least bounded).
Qed.
End Bounded.

Theorem prop2 : forall s P lambda delta,
  valid s -> is_arrival_law s P -> 0 < lambda <= 1 -> 0 < delta <= 1 ->
  for_large (fun T => with_probability P T (1 - 1 / T ^ 2) (stationary s lambda delta)).
Proof.
  intros s P lambda delta Valid Law Lambda _.
  destruct (bounds_exist s P Valid Law) as (top & least & Bounds).
  destruct (balanced_is_stationary s P top least Bounds Valid lambda delta Lambda)
    as (e & E & Stationary).
  apply (almost_always_impl P (fun T => balanced P top (e * T))
                              (fun _ => stationary s lambda delta)).
  - apply almost_always_balanced; [apply Law | exact same_menu | | exact E].
    apply Qlt_le_weak, Bounds.
  - destruct (for_large_above (1 / e)) as [large Large]. exists large.
    intros T Long%Large requests <-. apply Stationary.
    assert (e * (1 / e) == 1) by (field; lra). nra.
  - lra.
Qed.
