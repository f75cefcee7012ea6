(** The corrected Theorem 1. At the trust 1 the guard earns (1 − λ) PRD, less two blocks and
    O(√T log T). A perfect dual is near the prediction and few requests tie in between, so by
    TwoRuns.v PRD is OPT − o(T). The regret is that of GuardRegret.v. *)
From BothWorlds Require Export Guard GuardRegret.
From BothWorlds Require Import TwoRuns Online Assumed CarriedOver QuietBurst.

(** * The number k of the allowance *)

Definition repeats (T : nat) := ((Nat.log2_up T + 3) / 4)%nat.

Lemma repeats_spec T : (0 < T -> root T <= 4 ^ repeats T <= 4 * root T)%nat.
Proof.
  intros Pos. pose proof (Nat.div_mod (Nat.log2_up T + 3) 4).
  pose proof (Nat.mod_upper_bound (Nat.log2_up T + 3) 4). fold (repeats T) in *.
  assert (Square : (4 ^ repeats T * 4 ^ repeats T = 2 ^ (4 * repeats T))%nat).
  { now rewrite <- Nat.pow_mul_l, Nat.pow_mul_r. }
  split.
  - apply Nat.sqrt_up_le_square; try lia. rewrite Square. apply Nat.log2_up_le_pow2; lia.
  - apply Nat.square_le_simpl_nonneg; [lia|]. rewrite Square.
    pose proof (Nat.sqrt_up_spec T Pos) as [_ Root]. fold (root T) in Root.
    pose proof (Nat.log2_spec T Pos) as [Log _]. pose proof (Nat.le_log2_up_succ_log2 T).
    apply (Nat.le_trans _ (2 ^ (4 + Nat.log2 T))); [apply Nat.pow_le_mono_r; lia|].
    rewrite Nat.pow_add_r. change (2 ^ 4)%nat with 16%nat. lia.
Qed.

Lemma square_below_power k : (S k * S k <= 4 ^ k)%nat.
Proof. induction k; [easy|]. rewrite Nat.pow_succ_r'. nia. Qed.

Lemma repeats_are_few (n : nat) : for_large (fun T => (n * (S (repeats T) * root T) <= T)%nat).
Proof.
  set (long := (64 * n * n)%nat). exists (S (long * long)). intros T Late.
  assert (Long : (long < root T)%nat) by (apply Nat.sqrt_up_lt_square; lia).
  destruct (repeats_spec T) as [_ Power]; [lia|]. pose proof (square_below_power (repeats T)).
  destruct (Nat.sqrt_up_spec T) as [Root _]; [lia|]. fold (root T) in Root.
  set (k := S (repeats T)) in *. clearbody k. clear Late.
  assert (Few : (4 * n * k <= root T)%nat).
  { unfold long in Long. clear Root. destruct (Nat.le_ge_cases k (16 * n)); nia. }
  assert (Square : (root T * root T <= 4 * T)%nat) by (clear - Root; nia).
  clear - Few Square. nia.
Qed.

Section Corrected.
Variables (s : setting) (delta : Q).
Hypotheses (V : valid s) (Delta : 0 < delta <= 1).

Let lead (T : nat) := proved_lead s (1 / root T).
Let allowance (T : nat) := proved_allowance s [] (1 / root T) T (repeats T).

Lemma no_prices_nonneg : non_negative s [].
Proof. now intros [|j] _. Qed.

Lemma root_ge_1 T : (0 < T)%nat -> 1 <= root T.
Proof. apply (fun H => proj1 (rational_le 1 _) (Nat.sqrt_up_le_mono 1 T H)). Qed.

Lemma trusting_guard_regret P prediction T : is_arrival_law s P -> (0 < T)%nat ->
  regret s P T (fun requests => sum (trusting_guard s delta prediction requests) reward)
  <= (descent_cost s [] 1 1 (top_reward s) + top_reward s) * root T.
Proof.
  intros Law Pos. pose proof (root_ge_1 T Pos) as Root. pose proof (top_reward_nonneg s V) as Top.
  destruct (guard_regret s P prediction 1 delta [] (1 / root T) T (repeats T)) as [_ Regret];
    [easy | easy | easy | apply no_prices_nonneg | apply Qlt_shift_div_l; lra |].
  eapply Qle_trans; [|eapply Qle_trans; [exact Regret|]].
  - apply (expect_le P (proj1 Law)). intros requests <- _. apply Qle_refl.
  - pose proof (descent_cost_is_of_order_root_T s [] (top_reward s) T Pos).
    enough (top_reward s * T / 4 ^ Z.of_nat (repeats T) <= top_reward s * root T) by lra.
    assert (Power : root T <= 4 ^ Z.of_nat (repeats T)).
    { destruct (repeats_spec T Pos) as [Power%rational_le _]. unfold rational at 2 in Power.
      now rewrite Nat2Z.inj_pow, Zpower_Qpower in Power by lia. }
    destruct (Nat.sqrt_up_spec T Pos) as [_ Square%rational_le]. fold (root T) in Square.
    rewrite rational_mul in Square. apply Qle_shift_div_r; [lra|]. rewrite <- Qmult_assoc.
    assert (T <= root T * 4 ^ Z.of_nat (repeats T)) by nra. nra.
Qed.

Lemma step_nonneg T : 0 <= 1 / root T.
Proof. apply Qmult_le_0_compat; [easy | apply Qinv_le_0_compat, rational_nonneg]. Qed.

Lemma allowance_nonneg T : 0 <= allowance T.
Proof.
  assert (Add : forall x y, 0 <= x -> 0 <= y -> 0 <= x + y) by (intros; lra).
  assert (0 <= gradient_bound s) by (apply sum_nonneg; intros; apply Qsqr_nonneg).
  unfold allowance, proved_allowance, descent_cost, Qdiv.
  repeat (apply Add || apply Qmult_le_0_compat || apply Qinv_le_0_compat);
    (apply maximum_nonneg || apply rational_nonneg || apply V || easy).
Qed.

Lemma trusting_guard_earns prediction T :
  online s T (trusting_guard s delta prediction) /\
  forall requests lambda, length requests = T -> Forall (possible s) requests -> 0 <= lambda <= 1 ->
    non_negative s prediction -> stationary s lambda delta requests ->
    (1 - lambda) * GRD s prediction requests - guard_cost s delta (lead T) (allowance T) T
    <= sum (trusting_guard s delta prediction requests) reward.
Proof.
  set (descent requests := plan_of (mirror_descent s [] (1 / root T) (budget s requests) requests)).
  assert (Played : forall requests, length requests = T -> Forall (possible s) requests ->
    guarded s prediction 1 delta (lead T) (allowance T)
      (play s (policy_of descent T) [] (budget s requests) requests) requests
    = trusting_guard s delta prediction requests).
  { intros requests <- F.
    rewrite (causal_is_played s V descent requests); [reflexivity | | exact F |].
    - intros t l l' A. unfold descent, plan_of. rewrite !firstn_map, (budget_agree s t l l' A).
      f_equal. now apply mirror_descent_causal.
    - now apply spends_feasible, mirror_descent_spends, budget_nonneg. }
  destruct (guard_earns s prediction 1 delta (lead T) (allowance T) (policy_of descent T) T)
    as [[choose Online] Earns]; try easy; [apply maximum_nonneg | apply allowance_nonneg |].
  split.
  - exists choose. intros requests L F. rewrite <- Played by assumption. now apply Online.
  - intros requests lambda L F Lambda N Stationary. rewrite <- Played by assumption.
    unfold stationary in Stationary. rewrite L in Stationary.
    specialize (Earns requests lambda L F Lambda (fun cut => Stationary prediction cut N)).
    unfold Qdiv in Earns. lra.
Qed.

Lemma guard_cost_is_two_blocks c : 0 < c -> for_large (fun T =>
  guard_cost s delta (lead T) (allowance T) T <= (2 * delta * top_reward s + c) * T).
Proof.
  intros C. pose proof (top_reward_nonneg s V) as Top.
  set (fixed := (2 + proved_lead s 1) * top_reward s + descent_cost s [] 1 1 (top_reward s)
                + rounding_cost s 1).
  set (most := Qmax fixed (4 * top_reward s)).
  destruct (archimedes (most / c)) as [n Many]. destruct (repeats_are_few n) as [T0 Few].
  exists (S T0). intros T Late. assert (Pos : (0 < T)%nat) by lia.
  specialize (Few T ltac:(lia)). rewrite rational_le, !rational_mul, rational_S in Few.
  destruct (guard_constants_are_of_order_root_T s [] T (repeats T) V Pos)
    as (Lead & Allowed & Blend).
  pose proof (root_ge_1 T Pos) as Root. pose proof (rational_nonneg (repeats T)) as Repeats.
  assert (Cost : guard_cost s delta (lead T) (allowance T) T
    <= 2 * delta * top_reward s * T + root T * (fixed + repeats T * (4 * top_reward s))).
  { apply (Qmult_le_compat_r _ _ (top_reward s)) in Lead, Root; try exact Top.
    unfold proved_allowance at 2 in Allowed. change (rational (root 1)) with 1 in Allowed.
    unfold guard_cost, lead, allowance, fixed. lra. }
  assert (Most : fixed + repeats T * (4 * top_reward s) <= (repeats T + 1) * (c * n)).
  { apply (Qmult_lt_l _ _ c C) in Many. rewrite Qmult_div_r in Many by lra.
    apply Q.max_lub_lt_iff in Many. clear - Many Repeats. nra. }
  apply (Qmult_le_l _ _ (root T)) in Most; [|lra]. apply (Qmult_le_l _ _ c C) in Few. lra.
Qed.

(** * PRD is nearly OPT *)

Lemma prediction_is_nearly_optimal epsilon cases : regular s epsilon cases ->
  limsup_at_most 0 cases (fun prediction requests =>
    optimum s requests - GRD s prediction requests).
Proof.
  intros (A1 & Rare & least & Least & Cases) c C.
  set (each_tie := 3 * (1 + max_norm s (largest_use s) / least) ^ Z.of_nat (length (rate s))
                   * top_reward s).
  pose proof (Q.le_max_l each_tie 1) as Most. pose proof (Q.le_max_r each_tie 1) as Positive.
  set (most := Qmax each_tie 1) in *. set (share := c / (2 * most)).
  assert (Share : 2 * most * share == c) by (unfold share; field; lra).
  destruct (for_large_and _ _ (A1 1 eq_refl) (for_large_and _ _ (Rare share ltac:(nra))
    (for_large_above (2 * perfect_dual_constant s / c)))) as [T0 Large].
  exists T0. intros T (Accurate & Few & Long)%Large prediction requests Case <-.
  destruct (Accurate _ _ Case eq_refl) as (prices & [N' Perfect] & Error).
  specialize (Few _ _ Case eq_refl). destruct (Cases _ _ Case) as (N & F & Sized).
  set (radius := epsilon (length requests)) in *.
  assert (Near : each s (fun j => - radius <= prediction@j - prices@j <= radius)).
  { intros j J. apply Qabs_Qle_condition. rewrite <- (minus_at s), <- (Qmult_1_l radius) by exact J.
    apply (Qle_trans _ _ _ (sum_term _ _ j (fun i _ => Qabs_nonneg _) J) Error). }
  assert (Apart : Qabs (GRD s prices requests - GRD s prediction requests)
                  <= near_ties s radius prediction requests * each_tie).
  { eapply Qle_trans; [apply (runs_in_one_box s V
      (entries s (fun j => Qmax (prediction@j - radius) 0))
      (entries s (fun j => prediction@j + radius)) least Least); auto using budget_nonneg|].
    3: unfold near_ties, each_tie; lra.
    all: generalize requests; intros l; induction l; constructor; [|assumption].
    all: intros j J; destruct (Near j J); specialize (N j J); specialize (N' j J).
    all: cbv beta in *; rewrite !entries_at by exact J; split; [apply Q.max_lub|]; lra. }
  apply Qabs_Qle_condition in Apart.
  pose proof (rational_nonneg (near_ties s radius prediction requests)).
  assert (Ties : near_ties s radius prediction requests * each_tie
                 <= most * share * length requests)
    by (clear - H Most Positive Few; nra).
  apply (Qmult_lt_l _ _ c C) in Long. rewrite Qmult_div_r in Long by lra.
  rewrite <- Share in Long |- *. lra.
Qed.
End Corrected.

Theorem theorem1_corrected s delta : valid s -> 0 < delta <= 1 ->
  let earns prediction requests := sum (trusting_guard s delta prediction requests) reward in
  (forall prediction T, online s T (trusting_guard s delta prediction)) /\
  (exists C, forall P prediction (T : nat), is_arrival_law s P -> (0 < T)%nat ->
     regret s P T (earns prediction) <= C * root T) /\
  forall epsilon cases lambda, regular s epsilon cases -> 0 <= lambda <= 1 ->
    (forall prediction requests, cases prediction requests -> stationary s lambda delta requests) ->
    limsup_at_most (2 * delta * top_reward s) cases (fun prediction requests =>
      (1 - lambda) * benchmark s prediction requests - earns prediction requests).
Proof.
  intros V Delta earns. split; [intros; now apply trusting_guard_earns|].
  split; [eexists; intros; now apply trusting_guard_regret|].
  intros epsilon cases lambda Regular Lambda Stationary c C.
  assert (Half : 0 < (1#2) * c) by lra.
  destruct (for_large_and _ _ (prediction_is_nearly_optimal s V _ _ Regular _ Half)
                              (guard_cost_is_two_blocks s delta V _ Half)) as [T0 Large].
  exists T0. intros T [Near Cost]%Large prediction requests Case <-.
  specialize (Near _ _ Case eq_refl). cbv beta in Near.
  destruct Regular as (_ & _ & least & _ & Cases).
  destruct (Cases _ _ Case) as (N & F & _).
  pose proof (proj2 (trusting_guard_earns s delta V Delta prediction _) requests lambda eq_refl
                F Lambda N (Stationary _ _ Case)) as Earns.
  pose proof (benchmark_le_optimum s prediction requests V) as Below.
  pose proof (GRD_le_benchmark s prediction requests) as Above.
  assert ((1 - lambda) * (benchmark s prediction requests - GRD s prediction requests)
          <= (1#2) * c * length requests) by (clear - Lambda Near Below Above; nra).
  unfold earns. cbv beta zeta in Cost, Earns. lra.
Qed.

(** * Two families that meet its hypotheses *)

Lemma profitable_is_untied s low high a :
  each s (fun j => 0 <= use a @ j /\ low@j <= high@j) -> dot s high (use a) < reward a ->
  close_calls s low high [[a]] = O.
Proof.
  intros Bounds Profit. unfold close_calls. cbn [filter].
  destruct (existsb _ _) eqn:Tie; [exfalso | reflexivity].
  apply existsb_exists in Tie as ([x y] & [X Y]%in_prod_iff & Tie).
  rewrite !andb_true_iff, negb_true_iff, <- not_true_iff_false, !Qle_bool_iff in Tie.
  destruct Tie as [[Differ Least] Most].
  assert (Same : x <> y).
  { intros ->. apply Differ. unfold l1_norm. rewrite sum_zero; [easy|]. intros j J.
    rewrite minus_at by exact J. unfold Qminus. now rewrite Qplus_opp_r. }
  destruct X as [<-|[<-|[]]], Y as [<-|[<-|[]]]; try easy; cbn [reward decline] in *.
  - enough (-1 * dot s high (use a) <= 0 - reward a) by lra.
    eapply Qle_trans; [|exact Least]. unfold dot. termwise j J.
    rewrite minus_at, decline_at by exact J. destruct (Bounds j J). apply Q.min_glb; nra.
  - enough (reward a - 0 <= dot s high (use a)) by lra.
    apply (Qle_trans _ _ _ Most). unfold dot. termwise j J.
    rewrite minus_at, decline_at by exact J. destruct (Bounds j J). apply Q.max_lub; nra.
Qed.

(* Each request is idle, or has one action, of whole uses, that pays at all prices nearby. *)
Definition plainly_wanted s prediction (request : menu) := request = idle \/ exists a,
  request = [a] /\ each s (fun j => use a @ j == 0 \/ 1 <= use a @ j) /\
  sum (resources s) (fun j => (prediction@j + (1#4)) * use a @ j) < reward a.

Lemma wanted_is_regular s epsilon family prediction : is_epsilon epsilon ->
  (forall k, Forall (possible s) (family k) /\ perfect s prediction (family k) /\
             Forall (plainly_wanted s prediction) (family k)) ->
  regular s epsilon (members family prediction).
Proof.
  intros [Positive Vanishes] Members. split; [|split].
  - intros c C. exists O. intros T _ given requests [-> [k ->]] _.
    exists prediction. split; [apply Members|].
    unfold l1_norm. rewrite sum_zero; [specialize (Positive (length (family k))); nra|].
    intros j J. rewrite minus_at by exact J. unfold Qminus. now rewrite Qplus_opp_r.
  - intros c C. destruct (Vanishes (1#4) eq_refl) as [T0 Small]. exists T0.
    intros T Radius%Small given requests [-> [k ->]] ->. specialize (Positive T).
    destruct (Members k) as (_ & [N _] & Wanted).
    enough (near_ties s (epsilon T) prediction (family k) = O) as ->
      by (pose proof (rational_nonneg T); rewrite rational_0; nra).
    unfold near_ties. induction Wanted as [|r later Request _ IH]; [reflexivity|].
    rewrite close_calls_cons, IH, Nat.add_0_r.
    destruct Request as [->|(a & -> & Uses & Profit)].
    + unfold close_calls. cbn [filter idle list_prod map app existsb].
      rewrite (proj2 (Qle_bool_iff (l1_norm _ _) 0)); [reflexivity|].
      unfold l1_norm. rewrite sum_zero; [easy|]. intros j J. now rewrite minus_at, decline_at.
    + apply profitable_is_untied.
      * intros j J. specialize (N j J). specialize (Uses j J). cbv beta in *.
        rewrite !entries_at by exact J. split; [|apply Q.max_lub]; lra.
      * eapply Qle_lt_trans; [|exact Profit]. apply sum_le. intros j J.
        rewrite entries_at by exact J. destruct (Uses j J); nra.
  - exists 1. split; [easy|]. intros given requests [-> [k ->]].
    destruct (Members k) as (F & [N _] & Wanted). split; [exact N|]. split; [exact F|].
    intros a (request & R & I)%in_concat. rewrite Forall_forall in Wanted.
    destruct (Wanted _ R) as [->|(b & -> & Uses & _)]; [easy | now destruct I as [<-|[]]].
Qed.

Theorem theorem1_corrected_examples epsilon : is_epsilon epsilon ->
  (regular two_stocks epsilon (members carried_over [0; 0]) /\
   forall k, stationary two_stocks (3/100) (1/20) (carried_over k)) /\
  (regular (units (1/2) 1) epsilon (members quiet_burst [1/2]) /\
   forall k, stationary (units (1/2) 1) 0 (1/20) (quiet_burst k)).
Proof.
  intros E. split; (split; [apply wanted_is_regular; [exact E | intros k]|]).
  - split; [apply carried_over_possible|]. split; [apply carried_over_perfect|].
    apply carried_over_requests; [now left|]. intros a Offered. right. exists a.
    split; [reflexivity|].
    destruct Offered as [<-|[<-|[<-|[<-|[]]]]]; (split; [apply each_pair; split | easy]);
      (now left) || now right.
  - apply carried_over_stationary.
  - split; [apply Forall_phases; cbn [map snd]; auto using one_possible, idle_possible|]. split.
    + apply perfect_if_optimal; [apply half_rate_valid | now apply each_single |].
      apply (Qle_trans _ _ _ (optimum_within_demand _ _)).
      rewrite quiet_burst_stretch, demand_stretch.
      rewrite (GRD_stretch _ half_rate_valid _ _ _ 10 quiet_outline_simple);
        [apply Qle_refl | easy].
    + apply Forall_phases. cbn [map snd].
      repeat apply Forall_cons; [now left | right | now left | constructor].
      exists (Action 1 [1]). repeat split. apply each_single. now right.
  - apply quiet_burst_stationary.
Qed.
