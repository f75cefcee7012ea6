(** On i.i.d. requests the guard rarely interferes with mirror descent.

    The cap never does: spending ahead of pace raises the price, and at a high price no action uses
    more than its period's share. For the alarm, take the prices that mirror descent can reach, and
    among them the one with the least mean dual function. On every prefix the promise is at most
    the dual function there, and the reward is at least the dual function at the prices in use,
    less [descent_cost]. The maximal inequality bounds the difference of the two. *)
From BothWorlds Require Import Harmless Maximal Online Prop3.

Lemma all_tests_pass passes tests : (forall t, passes t = true) ->
  forall passed, first_failure passes passed tests = None.
Proof.
  intros H. induction tests as [|t later IH]; intros passed; [reflexivity|].
  cbn [first_failure]. now rewrite H.
Qed.

Section Guard.
Variable s : setting.
Hypothesis V : valid s.

(** * The promise is below the dual function *)

Lemma promise_le_dual trust prediction prices requests :
  0 <= trust <= 1 -> non_negative s prices -> Forall (possible s) requests ->
  promise s trust prediction requests <= sum requests (period_dual s prices).
Proof.
  intros Trust N F.
  assert (Greedy : GRD s prediction requests <= sum requests (period_dual s prices)).
  { rewrite <- dual_is_sum. eapply Qle_trans; [now apply GRD_le_optimum | now apply lemma1]. }
  assert (Top : / alpha_star s * sum requests (fun r => reward (top_action s r))
                <= sum requests (period_dual s prices)).
  { termwise r I. rewrite Qmult_comm. rewrite Forall_forall in F.
    apply share_below_period_dual; auto using top_action_in. }
  unfold promise, Qdiv. nra.
Qed.

Variable step : Q.
Hypothesis step_pos : 0 < step.

(** * The cap declines nothing *)

Lemma cost_le_top_reward request prices stock j :
  possible s request -> non_negative s prices -> In j (resources s) ->
  prices@j * use (taken (decide s request prices stock)) @ j <= top_reward s.
Proof.
  intros F N J. destruct (decide_spec s request prices stock) as (_ & Margin & _).
  destruct (possible_bounds s request _ V F (decide_in s request prices stock)) as [Reward Use].
  set (a := taken _) in *. apply Qle_trans with (dot s prices (use a)).
  - apply (sum_term _ (fun j => prices@j * use a @ j)); [|exact J].
    intros i I. apply Qmult_le_0_compat; [now apply N | now apply Use].
  - unfold margin in Margin. lra.
Qed.

(* After t periods, the prices bound how far spending is ahead of pace, and so does the lead. *)
Definition near_pace (t : nat) (spent prices : vector) := each s (fun j =>
  step * (spent@j - rate s @ j * t) <= prices@j /\
  spent@j <= rate s @ j * (t + proved_lead s step)).

Lemma proved_lead_ge j : In j (resources s) ->
  top_reward s / (step * rate s @ j) + largest_use s @ j <= rate s @ j * proved_lead s step.
Proof.
  intros J. pose proof (rate_pos s V j J) as Rate.
  rewrite <- (Qmult_div_r (_ + _) (rate s @ j)) by lra. apply Qmult_le_l; [exact Rate|].
  now apply (maximum_ge _ (fun j =>
    (top_reward s / (step * rate s @ j) + largest_use s @ j) / rate s @ j)).
Qed.

Lemma near_pace_step t spent prices request stock :
  possible s request -> non_negative s prices -> near_pace t spent prices ->
  let p := decide s request prices stock in
  near_pace (S t) (plus s spent (use (taken p))) (next_prices s step p).
Proof.
  intros F N Near p j J. destruct (Near j J) as [Price Lead].
  rewrite plus_at, next_prices_at, rational_S by exact J. change (prices_of p) with prices. split.
  - eapply Qle_trans; [|apply Q.le_max_l]. lra.
  - destruct (Qlt_le_dec (rate s @ j) (use (taken p) @ j)) as [Large|Small]; [|lra].
    pose proof (cost_le_top_reward request prices stock j F N J) as Cost. fold p in Cost.
    destruct (proj2 (possible_bounds s request (taken p) V F (decide_in _ _ _ _)) j J) as [_ Use].
    pose proof (rate_pos s V j J) as Rate. specialize (N j J). cbv beta in N.
    assert (spent@j - rate s @ j * t <= top_reward s / (step * rate s @ j)).
    { apply Qle_shift_div_l; nra. }
    pose proof (proved_lead_ge j J). lra.
Qed.

Lemma cap_is_idle_from (T : nat) requests : Forall (possible s) requests ->
  forall t spent prices stock, non_negative s prices -> non_negative s stock ->
    each s (fun j => spent@j + stock@j == rate s @ j * T) -> near_pace t spent prices ->
    let plan := plan_of (mirror_descent s prices step stock requests) in
    capped s (proved_lead s step) T t spent plan = plan.
Proof.
  induction 1 as [|r later F _ IH]; intros t spent prices stock N Stock Total Near; [reflexivity|].
  apply (near_pace_step _ _ _ r stock F N) in Near. apply (decide_nonneg s r prices) in Stock.
  cbn [mirror_descent plan_of map capped]. set (p := decide s r prices stock) in *.
  assert (Total' : each s (fun j =>
    plus s spent (use (taken p)) @ j + remaining_after p @ j == rate s @ j * T)).
  { intros j J. unfold p. rewrite plus_at, decide_remaining, <- (Total j J) by exact J. lra. }
  replace (fits s (taken p) _) with true; [f_equal; apply IH; auto using next_prices_nonneg|].
  symmetry. apply fits_spec. intros j J. rewrite entries_at by exact J.
  destruct (Near j J) as [_ Lead]. specialize (Total' j J). specialize (Stock j J). cbv beta in *.
  rewrite plus_at in Lead, Total' by exact J. rewrite rational_S in Lead.
  destruct (min_cases (t + 1 + proved_lead s step) T) as [[_ ->]|[_ ->]]; lra.
Qed.

Lemma cap_is_idle start requests : non_negative s start -> Forall (possible s) requests ->
  let plan := plan_of (mirror_descent s start step (budget s requests) requests) in
  capped s (proved_lead s step) (length requests) 0 [] plan = plan.
Proof.
  intros N F. assert (Nothing : forall j, []@j = 0) by now intros [].
  apply cap_is_idle_from; auto using budget_nonneg; intros j J; rewrite Nothing.
  - rewrite budget_at by exact J. lra.
  - pose proof (rate_pos s V j J). assert (0 <= proved_lead s step) by apply maximum_nonneg.
    specialize (N j J). cbv beta in N. rewrite rational_0. nra.
Qed.

(** * The reward on a prefix *)

(* The prices after these requests, or 0 once some resource has run low. *)
Fixpoint prices_in_use (prices stock : vector) (past : list menu) : vector :=
  if ample s stock then
    match past with
    | [] => prices
    | request :: later =>
        let p := decide s request prices stock in
        prices_in_use (next_prices s step p) (remaining_after p) later
    end
  else [].

Lemma prices_in_use_nonneg past : forall prices stock,
  non_negative s prices -> non_negative s (prices_in_use prices stock past).
Proof.
  assert (Zero : non_negative s []) by now intros [].
  induction past; intros prices stock N; cbn [prices_in_use]; destruct (ample s stock);
    auto using next_prices_nonneg.
Qed.

Lemma descent_harmless prices stock requests : non_negative s stock ->
  Forall (possible s) requests -> harmless (plan_of (mirror_descent s prices step stock requests)).
Proof. intros N F. apply (plan_harmless s V requests _ F). now apply mirror_descent_spends. Qed.

Lemma descent_earns_on_prefixes requests : Forall (possible s) requests ->
  forall t reserve prices stock, non_negative s stock ->
    covers s step (top_reward s) reserve prices stock (length requests) ->
    running_total (fun past => period_dual s (prices_in_use prices stock past)) (firstn t requests)
    <= sum (firstn t (plan_of (mirror_descent s prices step stock requests))) reward + reserve.
Proof.
  pose proof (top_reward_nonneg s V) as Top.
  induction 1 as [|r later F Later IH]; intros [|t] reserve prices stock N C;
    try (apply covers_nonneg in C; [simpl; lra | exact step_pos]).
  cbn [firstn running_total]. unfold after. cbn [prices_in_use]. destruct (ample s stock) eqn:A.
  - apply (covers_step s V step _ step_pos Top _ r _ _ _ F) in C.
    apply (IH t) in C; [|now apply decide_nonneg].
    pose proof (period_dual_le s r prices stock F A) as D. cbv zeta in D.
    unfold plan_of in *. cbn [mirror_descent map firstn]. rewrite sum_cons. lra.
  - apply (covers_the_rest s V step _ step_pos Top) in C; [|exact A].
    assert (All : Forall (possible s) (r :: later)) by now constructor.
    assert (Earned : 0 <= sum (firstn (S t) (plan_of (mirror_descent s prices step stock
                                                         (r :: later)))) reward).
    { apply sum_nonneg, Forall_forall, Forall_split. now apply descent_harmless. }
    assert (Dual : sum (firstn (S t) (r :: later)) (period_dual s [])
                   <= length (firstn (S t) (r :: later)) * top_reward s).
    { rewrite <- sum_const. apply sum_le, Forall_forall, Forall_split.
      revert All. apply Forall_impl, period_dual_at_zero, V. }
    assert (Few : length (firstn (S t) (r :: later)) <= length (r :: later)).
    { apply rational_le. rewrite firstn_length. apply Nat.le_min_r. }
    rewrite running_total_memoryless. cbn [firstn] in Dual, Few. rewrite sum_cons in Dual.
    cbn [firstn] in Earned. nra.
Qed.

(** * The alarm is rare *)

Lemma best_margin_bounds prices request : non_negative s prices -> possible s request ->
  0 <= maximum request (margin s prices) <= top_reward s.
Proof.
  intros N F. split; [apply maximum_nonneg|]. apply maximum_le; [apply V|]. intros a I.
  destruct (F a I) as (Reward & Use & _).
  enough (0 <= dot s prices (use a)) by (unfold margin; lra).
  apply sum_nonneg. intros j J. apply Qmult_le_0_compat; [now apply N | now apply Use].
Qed.

Lemma dual_gap_unfavourable P best prices :
  is_arrival_law s P -> non_negative s best -> non_negative s prices ->
  mean P (period_dual s best) <= mean P (period_dual s prices) ->
  unfavourable P (top_reward s) (fun r => period_dual s best r - period_dual s prices r).
Proof.
  intros [_ F] Best N Least. split.
  - apply (Qplus_le_l _ _ (mean P (period_dual s prices))).
    rewrite mean_add, (mean_eq P _ (period_dual s best)) by (intros; lra). lra.
  - exists (dot s best (rate s) - dot s prices (rate s)). intros r I.
    rewrite Forall_forall in F. unfold period_dual.
    pose proof (best_margin_bounds best r Best (F r I)).
    pose proof (best_margin_bounds prices r N (F r I)). lra.
Qed.

Lemma promise_is_usually_kept P start prediction trust T k :
  is_arrival_law s P -> non_negative s start -> 0 <= trust <= 1 ->
  exists good : list menu -> bool,
    expect P T (fun requests => if good requests then 0 else 1) <= / 4 ^ Z.of_nat k /\
    forall requests t, length requests = T -> Forall (possible s) requests ->
      good requests = true ->
      promise s trust prediction (firstn t requests) <=
      sum (firstn t (plan_of (mirror_descent s start step (budget s requests) requests))) reward +
      proved_allowance s start step T k.
Proof.
  intros Law N Trust. set (in_use := prices_in_use start (budget s (repeat [] T))).
  assert (InUse : forall past, non_negative s (in_use past)).
  { intros. now apply prices_in_use_nonneg. }
  destruct (least_history (outcomes P) T (fun past => mean P (period_dual s (in_use past))))
    as [best Least].
  exists (stays_under (fun past r => period_dual s (in_use best) r - period_dual s (in_use past) r)
                      (k * (2 * root T + 2) * top_reward s)). split.
  - apply maximal_inequality; [apply Law | apply V|].
    intros past L I. apply dual_gap_unfavourable; auto.
  - intros requests t L F Gap%(stays_under_prefix _ _ _ t).
    rewrite (running_total_sub _ _ (fun past => period_dual s (in_use past))) in Gap.
    pose proof (promise_le_dual trust prediction _ _ Trust (InUse best)
                  (proj1 (Forall_split _ t _ F))) as Promise.
    pose proof (descent_earns_on_prefixes requests F t _ start _ (budget_nonneg s requests V)
                  (covers_start s step _ step_pos start requests)) as Earned.
    assert (Same : budget s requests = budget s (repeat [] T)).
    { unfold budget. now rewrite repeat_length, L. }
    rewrite Same, L in *. unfold proved_allowance, in_use in *. lra.
Qed.
End Guard.

(* An event needs to be checked only on draws that can occur. *)
Lemma with_probability_on_outcomes (P : law menu) T p (good : list menu -> bool)
    (event : list menu -> Prop) :
  is_law P -> expect P T (fun draws => if good draws then 0 else 1) <= p ->
  (forall draws, length draws = T -> incl draws (outcomes P) -> good draws = true -> event draws) ->
  with_probability P T (1 - p) event.
Proof.
  intros Law Risk Event.
  pose (occur := Forall_dec _ (fun r => in_dec (list_eq_dec same_action) r (outcomes P))).
  exists (fun draws => if occur draws then good draws else false). split.
  - intros draws L. destruct (occur draws) as [I%incl_Forall_in_iff|]; [auto | discriminate].
  - apply (Qplus_le_l _ _ (expect P T (fun draws => if good draws then 0 else 1))).
    rewrite expect_add, (expect_eq P Law T (fun _ => _ + _) (fun _ => 1)), expect_const;
      [lra | exact Law|].
    intros draws _ I%incl_Forall_in_iff. now destruct (occur draws), (good draws).
Qed.

Theorem guard_regret : forall s P prediction trust delta start step T k,
  valid s -> is_arrival_law s P -> 0 <= trust <= 1 -> non_negative s start -> 0 < step ->
  let lead := proved_lead s step in
  let allowance := proved_allowance s start step T k in
  let proposed requests := plan_of (mirror_descent s start step (budget s requests) requests) in
  let run requests :=
    guarded s prediction trust delta lead allowance (proposed requests) requests in
  with_probability P T (1 - 1 / 4 ^ Z.of_nat k) (fun requests =>
    alarm s prediction trust delta lead allowance (proposed requests) requests = None /\
    run requests = proposed requests) /\
  regret s P T (fun requests => sum (run requests) reward)
  <= descent_cost s start step T (top_reward s) + top_reward s * T / 4 ^ Z.of_nat k.
Proof.
  intros s P prediction trust delta start step T k V A Trust N Step lead allowance proposed run.
  destruct (promise_is_usually_kept s V step Step P start prediction trust T k A N Trust)
    as (good & Risk & Kept).
  pose proof (prop3a s P start step T V A N Step) as Regret. destruct A as [Law Possible].
  assert (Cap : forall requests, Forall (possible s) requests ->
    capped s lead (length requests) 0 [] (proposed requests) = proposed requests).
  { intros. now apply cap_is_idle. }
  assert (Quiet : forall requests, length requests = T -> incl requests (outcomes P) ->
    good requests = true ->
    alarm s prediction trust delta lead allowance (proposed requests) requests = None /\
    run requests = proposed requests).
  { intros requests L I Good. pose proof (incl_Forall I Possible) as F.
    unfold run, guarded, alarm. rewrite (Cap _ F), all_tests_pass; [easy|].
    intros t. now apply Qle_bool_iff, Kept. }
  split.
  { apply (with_probability_on_outcomes P T _ good); [easy | unfold Qdiv; lra | exact Quiet]. }
  apply Qle_trans with (regret s P T (MDA s start step) +
    top_reward s * T * expect P T (fun requests => if good requests then 0 else 1)).
  - unfold regret. rewrite expect_scale, expect_add. apply (expect_le P Law). intros requests L I.
    pose proof (incl_Forall I Possible) as F.
    replace (MDA s start step requests) with (sum (proposed requests) reward) by apply sum_map.
    destruct (good requests) eqn:Good; [destruct (Quiet _ L I Good) as [_ ->]; lra|].
    assert (0 <= sum (run requests) reward).
    { apply sum_nonneg, Forall_forall, guarded_harmless; auto. rewrite (Cap _ F).
      apply descent_harmless; auto using budget_nonneg. }
    assert (sum (proposed requests) reward <= top_reward s * T); [|lra].
    rewrite <- L. apply plan_reward_bounds, mirror_descent_spends, budget_nonneg; assumption.
  - pose proof (Qmult_le_0_compat _ _ (top_reward_nonneg s V) (rational_nonneg T)).
    unfold Qdiv. nra.
Qed.

Theorem guard_constants_are_of_order_root_T : forall s start (T k : nat), valid s -> (0 < T)%nat ->
  proved_lead s (1 / root T) <= root T * proved_lead s 1 /\
  proved_allowance s start (1 / root T) T k <= root T * proved_allowance s start 1 1 k /\
  rounding_cost s T <= root T * rounding_cost s 1.
Proof.
  intros s start T k V Pos. pose proof (top_reward_nonneg s V) as Top.
  assert (Root : 1 <= root T) by apply (rational_le 1), (Nat.sqrt_up_le_mono 1), Pos.
  repeat split.
  - assert (0 <= proved_lead s 1) by apply maximum_nonneg. apply maximum_le; [nra|]. intros j J.
    pose proof (rate_pos s V j J) as Rate. pose proof (proved_lead_ge s V 1 j J) as Lead.
    assert (0 <= largest_use s @ j) by now apply V.
    apply Qle_shift_div_r; [exact Rate|].
    setoid_replace (top_reward s / (1 / root T * rate s @ j))
      with (root T * (top_reward s / (1 * rate s @ j))) by (field; lra).
    nra.
  - pose proof (descent_cost_is_of_order_root_T s start (top_reward s) T Pos).
    pose proof (Qmult_le_0_compat _ _ (rational_nonneg k) Top).
    unfold proved_allowance. change (rational (root 1)) with 1. nra.
  - pose proof (Nat.sqrt_up_mul_above (S (length (rate s))) T (Nat.le_0_l _) (Nat.le_0_l _))
      as Split.
    apply rational_le in Split. rewrite rational_mul in Split. pose proof (alpha_star_ge_1 s).
    apply (Qmult_le_compat_r _ _ ((1 + alpha_star s) * top_reward s)) in Split; [|nra].
    unfold rounding_cost, drift_bound, root, Qdiv. rewrite Nat.mul_1_r. change (/ 2) with (1#2).
    lra.
Qed.
