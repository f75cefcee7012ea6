(** The guard is an online policy, and keeps its promise whatever the inner policy proposes.

    Up to the last test that was passed, the reward is within the allowance of the promise. With no
    alarm, at most one block follows. After an alarm, the guard joins the mixture that keeps the
    rest of the promise one block late, and the cap has left it all but a block and [lead] periods
    of that mixture's budget. *)
From BothWorlds Require Export GuardTests Promise.

Lemma skipn_later {A} early : forall late (l : list A),
  (early <= late)%nat -> skipn (late - early) (skipn early l) = skipn late l.
Proof.
  induction early as [|early IH]; intros late l L; [now rewrite Nat.sub_0_r|].
  destruct late; [lia|]. destruct l; [now rewrite !skipn_nil | simpl; apply IH; lia].
Qed.

Section Guard.
Variables (s : setting) (prediction : vector) (trust delta lead allowance : Q).
Hypotheses (V : valid s) (trust_bounds : 0 <= trust <= 1) (delta_pos : 0 < delta).
Hypotheses (lead_nonneg : 0 <= lead) (allowance_nonneg : 0 <= allowance).

Let alarm_on := alarm s prediction trust delta lead allowance.
Let guard := guarded s prediction trust delta lead allowance.

Section OneRun.
Variables (proposals : list action) (requests : list menu).
Hypothesis P : is_plan requests proposals.
Let T := length requests.

Definition kept := capped s lead T 0 [] proposals.
Definition stock_left (t : nat) :=
  entries s (fun j => budget s requests @ j - sum (firstn t kept) (fun a => use a @ j)).
(* The rounded mixture after an alarm at t. *)
Definition recovery (passed t : nat) :=
  let rest := skipn passed requests in
  rounded_within s (stock_left t) (length rest) (length (skipn (t - passed) rest))
               (rescue s prediction trust (t - passed) rest).

Lemma kept_is_plan : is_plan requests kept.
Proof. now apply capped_is_plan. Qed.

Lemma kept_spends t j : In j (resources s) ->
  let spent := sum (firstn t kept) (fun a => use a @ j) in
  spent <= rate s @ j * (t + lead) /\ spent <= rate s @ j * T.
Proof.
  intros J. pose proof (rate_pos s V j J) as R. unfold kept. rewrite capped_firstn.
  assert (Z : [] @ j = 0) by now destruct j.
  pose proof (capped_spends s lead T j J (Qlt_le_weak _ _ R) (firstn t proposals) 0 []) as H.
  rewrite Z, rational_0, Nat.add_0_l, Qplus_0_l in H.
  assert (0 <= Qmin lead T) by (apply Q.min_glb; auto using rational_nonneg).
  specialize (H ltac:(nra)). set (n := length (firstn t proposals)) in *.
  assert (n <= t) by apply rational_le, firstn_le_length.
  pose proof (Q.le_min_l (n + lead) T). pose proof (Q.le_min_r (n + lead) T). split; nra.
Qed.

Lemma stock_left_at t j : In j (resources s) ->
  stock_left t @ j == rate s @ j * T - sum (firstn t kept) (fun a => use a @ j).
Proof. intros J. unfold stock_left. now rewrite entries_at, budget_at. Qed.

(** * The two ways that a run can go *)

(* The start counts as a test that is passed. *)
Definition on_course (t : nat) := (t = O \/ In t (cuts delta T)) /\ (t <= T)%nat /\
  promise s trust prediction (firstn t requests) <= sum (firstn t kept) reward + allowance.

Lemma passed_on_course t : t = O \/ In t (test_times delta T) /\
  (promise s trust prediction (firstn t requests) <=? sum (firstn t kept) reward + allowance) = true
  -> on_course t.
Proof.
  intros [->|[I Passes]].
  - repeat split; [now left | lia|]. unfold promise, GRD, Qdiv. simpl. lra.
  - apply test_times_spec in I as [I L]. repeat split; [now right | lia | now apply Qle_bool_iff].
Qed.

Lemma without_alarm : alarm_on proposals requests = None ->
  guard proposals requests = kept /\
  exists passed, on_course passed /\ T <= passed + (delta * T + 1).
Proof.
  intros E. split; [unfold guard, guarded; fold alarm_on; now rewrite E|].
  destruct (no_failure _ _ _ _ _ (test_times_spaced delta T delta_pos) E) as (passed & C & Near).
  exists passed. split; [now apply passed_on_course | exact Near].
Qed.

Lemma with_alarm passed t : alarm_on proposals requests = Some (passed, t) ->
  guard proposals requests = firstn t kept ++ recovery passed t /\
  on_course passed /\ (passed <= t <= T)%nat /\ t <= passed + (delta * T + 1).
Proof.
  intros E. destruct (some_failure _ _ _ _ _ _ _ (test_times_spaced delta T delta_pos) E)
    as (C & I & Order & Near).
  apply test_times_spec in I as [_ L]. split.
  - unfold guard, guarded, recovery, rescue. fold alarm_on.
    now rewrite E, skipn_later, !skipn_length by lia.
  - split; [now apply passed_on_course | split; [lia | exact Near]].
Qed.

Lemma kept_prefix_length t : (t <= T)%nat -> length (firstn t kept) = t.
Proof. intros L. apply firstn_length_le. now rewrite (plan_length _ _ kept_is_plan). Qed.

Lemma alarm_or_kept n :
  (exists passed t, alarm_on proposals requests = Some (passed, t) /\ (t <= n)%nat) \/
  firstn n (guard proposals requests) = firstn n kept.
Proof.
  destruct (alarm_on proposals requests) as [[passed t]|] eqn:E.
  - destruct (Nat.le_ge_cases t n) as [Early|Late]; [eauto | right].
    destruct (with_alarm _ _ E) as (-> & _ & Order & _).
    rewrite firstn_app, kept_prefix_length, firstn_firstn, Nat.min_l by lia.
    replace (n - t)%nat with O by lia. apply app_nil_r.
  - right. now rewrite (proj1 (without_alarm E)).
Qed.

(** * The budget and the reward *)

Hypothesis F : Forall (possible s) requests.

Lemma recovery_feasible passed t : (passed <= t)%nat ->
  feasible s (stock_left t) (skipn t requests) (recovery passed t).
Proof.
  intros Order. pose proof (proj2 (Forall_split _ passed _ F)) as Rest.
  rewrite <- (skipn_later passed t requests Order). unfold recovery.
  apply (rounded_within_feasible s V).
  - now apply Forall_split.
  - rewrite skipn_length. lia.
  - now apply rescue_is_mixture.
  - now apply rescue_plans.
  - intros j J. rewrite stock_left_at by exact J. destruct (kept_spends t j J). lra.
  - intros j J. now apply rescue_uses.
Qed.

Lemma guard_feasible : feasible s (budget s requests) requests (guard proposals requests).
Proof.
  destruct (alarm_on proposals requests) as [[passed t]|] eqn:E.
  - destruct (with_alarm _ _ E) as (-> & _ & [Order _] & _).
    destruct (recovery_feasible passed t Order) as [Plan Uses]. split.
    + rewrite <- (firstn_skipn t requests). apply Forall2_app; [|exact Plan].
      apply plan_split, kept_is_plan.
    + intros j J. specialize (Uses j J). cbv beta in Uses. rewrite stock_left_at in Uses by exact J.
      rewrite sum_app, budget_at by exact J. fold T. lra.
  - rewrite (proj1 (without_alarm E)). split; [apply kept_is_plan|]. intros j J.
    rewrite budget_at, <- (firstn_all kept) by exact J. now apply kept_spends.
Qed.

Lemma recovery_earns (passed t : nat) : (passed <= t <= T)%nat ->
  promise s trust prediction (skipn passed requests)
  - (2 * (t - passed) + lead) * top_reward s - rounding_cost s T <= sum (recovery passed t) reward.
Proof.
  intros Order. pose proof (proj2 (Forall_split _ passed _ F)) as Rest.
  pose proof (rescue_earns s V prediction trust trust_bounds (t - passed) _ Rest) as Late.
  rewrite rational_sub in Late by lia. unfold recovery.
  eapply Qle_trans; [|apply (rounded_within_earns s V) with (behind := t - passed + lead)].
  - pose proof (rounding_cost_mono s V (length (skipn passed requests)) T) as Cost.
    specialize (Cost ltac:(rewrite skipn_length; lia)). lra.
  - now apply Forall_split.
  - rewrite skipn_length. lia.
  - now apply rescue_is_mixture.
  - now apply rescue_plans.
  - pose proof (proj1 (rational_le _ _) (proj1 Order)). lra.
  - intros j J. rewrite stock_left_at, skipn_length, rational_sub by (exact J || lia).
    destruct (kept_spends t j J). fold T. lra.
Qed.

Lemma kept_earns_more early late : (early <= late)%nat ->
  sum (firstn early kept) reward <= sum (firstn late kept) reward.
Proof.
  intros L. rewrite (sum_split early (firstn late kept)), firstn_firstn, Nat.min_l by exact L.
  enough (0 <= sum (skipn early (firstn late kept)) reward) by lra.
  apply (plan_reward_bounds s (skipn early (firstn late requests)) _ V).
  - now apply Forall_split, Forall_split.
  - apply plan_split, plan_split, kept_is_plan.
Qed.

Lemma guard_keeps_promises : exists cut, (cut = O \/ In cut (cuts delta T)) /\
  both_sides (promise s trust prediction) requests cut - guard_cost s delta lead allowance T
  <= sum (guard proposals requests) reward.
Proof.
  pose proof (top_reward_nonneg s V) as Top. unfold both_sides, guard_cost.
  destruct (alarm_on proposals requests) as [[passed t]|] eqn:E.
  - destruct (with_alarm _ _ E) as (-> & (Cut & _ & Passes) & Order & Near).
    exists passed. split; [exact Cut|]. rewrite sum_app.
    pose proof (recovery_earns passed t Order). pose proof (kept_earns_more _ _ (proj1 Order)). nra.
  - destruct (without_alarm E) as (-> & passed & (Cut & Order & Passes) & Near).
    exists passed. split; [exact Cut|].
    pose proof (kept_earns_more _ _ Order) as More.
    rewrite (firstn_all2 (n := T)) in More by now rewrite (plan_length _ _ kept_is_plan).
    pose proof (promise_at_most s V prediction _ trust_bounds _ (proj2 (Forall_split _ passed _ F)))
      as Rest.
    rewrite skipn_length, rational_sub in Rest by exact Order. fold T in Rest.
    pose proof (rounding_cost_nonneg s V T). apply rational_le in Order. nra.
Qed.
End OneRun.

(** * The guard looks no further ahead than the inner policy *)

Section TwoRuns.
Variables (n : nat) (proposals proposals' : list action) (requests requests' : list menu).
Hypothesis same_requests : agree n requests requests'.
Hypothesis same_proposals : firstn n proposals = firstn n proposals'.

Lemma same_kept t : (t <= n)%nat ->
  firstn t (kept proposals requests) = firstn t (kept proposals' requests').
Proof.
  intros L. unfold kept. rewrite !capped_firstn, (proj1 same_requests).
  now rewrite <- (Nat.min_l t n L), <- !firstn_firstn, same_proposals.
Qed.

Lemma same_alarm passed t : (t <= n)%nat -> alarm_on proposals requests = Some (passed, t) ->
  alarm_on proposals' requests' = Some (passed, t).
Proof.
  intros L. unfold alarm_on, alarm. fold (kept proposals requests) (kept proposals' requests').
  rewrite (proj1 same_requests). eapply same_failure; [|now apply test_times_spaced].
  intros u U. now rewrite same_kept, (agree_early n u _ _ same_requests) by lia.
Qed.

Lemma same_recovery passed t : (passed <= t <= n)%nat ->
  firstn (n - t) (recovery proposals requests passed t) =
  firstn (n - t) (recovery proposals' requests' passed t).
Proof.
  intros Order. pose proof (agree_skipn n passed _ _ same_requests ltac:(lia)) as Rest.
  unfold recovery, stock_left.
  rewrite same_kept, (budget_agree s n _ _ same_requests) by lia.
  rewrite !skipn_length, (proj1 same_requests).
  replace (n - t)%nat with (n - passed - (t - passed))%nat by lia.
  apply rounded_within_causal. repeat constructor; cbn [snd].
  - now rewrite <- !skipn_firstn_comm, (greedy_plan_causal s prediction _ _ _ Rest).
  - now rewrite !firstn_map, <- !(skipn_firstn_comm (t - passed)), (proj2 Rest).
Qed.

Lemma same_after_alarm passed t : is_plan requests' proposals' -> (t <= n)%nat ->
  alarm_on proposals requests = Some (passed, t) ->
  firstn n (guard proposals requests) = firstn n (guard proposals' requests').
Proof.
  intros P L E. destruct (with_alarm _ _ _ _ (same_alarm _ _ L E)) as (-> & _ & Order & _).
  destruct (with_alarm _ _ _ _ E) as [-> _].
  now rewrite same_kept, !firstn_app, kept_prefix_length, same_recovery by (exact P || lia).
Qed.
End TwoRuns.

Lemma guard_causal inner : causal inner -> (forall requests, is_plan requests (inner requests)) ->
  causal (fun requests => guard (inner requests) requests).
Proof.
  intros C P n l l' A. assert (A' : agree n l' l) by now destruct A.
  destruct (alarm_or_kept _ l (P l) n) as [(passed & t & E & L)|Kept].
  { apply (same_after_alarm n _ _ _ _ A (C _ _ _ A) passed t); auto. }
  destruct (alarm_or_kept _ l' (P l') n) as [(passed & t & E & L)|Kept'].
  { symmetry. apply (same_after_alarm n _ _ _ _ A' (C _ _ _ A') passed t); auto. }
  rewrite Kept, Kept'. apply (same_kept n); auto.
Qed.
End Guard.

Theorem guard_earns : forall s prediction trust delta lead allowance (inner : policy) T,
  valid s -> 0 <= trust <= 1 -> 0 < delta <= 1 -> 0 <= lead -> 0 <= allowance ->
  let run requests := guarded s prediction trust delta lead allowance
    (play s inner [] (budget s requests) requests) requests in
  online s T run /\
  forall requests lambda, length requests = T -> Forall (possible s) requests -> 0 <= lambda <= 1 ->
    (forall cut, In cut (cuts delta T) ->
       (1 - lambda) * GRD s prediction requests <= both_sides (GRD s prediction) requests cut) ->
    trust * (1 - lambda) * GRD s prediction requests +
    (1 - trust) * optimum s requests / alpha_star s
    - guard_cost s delta lead allowance T <= sum (run requests) reward.
Proof.
  intros s prediction trust delta lead allowance inner T V Trust [Delta _] Lead Allowance run.
  set (proposed requests := play s inner [] (budget s requests) requests).
  assert (P : forall requests, is_plan requests (proposed requests)).
  { intros requests. now apply play_feasible, budget_nonneg. }
  split.
  - apply (causal_is_online s V); unfold run.
    + apply (guard_causal s prediction trust delta lead allowance);
        [assumption.. | apply played_causal | exact P].
    + intros requests F. apply (guard_feasible s prediction trust delta lead allowance);
        [assumption.. | apply P | exact F].
  - intros requests lambda <- F Lambda Stationary.
    destruct (guard_keeps_promises s prediction trust delta lead allowance) with (6 := P requests)
      as (cut & Cut & Earns); auto.
    eapply Qle_trans; [|exact Earns]. apply Qplus_le_l, promises_cover; auto.
    destruct Cut as [->|I]; [|now apply Stationary].
    pose proof (GRD_nonneg s prediction requests V F). unfold both_sides. cbn [firstn skipn].
    change (GRD s prediction []) with 0. nra.
Qed.
