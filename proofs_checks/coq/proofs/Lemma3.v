(** Lemma 3 is false. Every request is a one and SA starts at the perfect price 1, so the lemma's
    bound is 0. But SA's price alternates between 1 and 1 + step/2, and each period at the higher
    price adds step/4 to the dual regret. *)
From BothWorlds Require Export Alternation.

Lemma ones_perfect T : perfect half_rate [1] (ones T).
Proof.
  split; [apply one_nonneg|].
  apply (Qle_trans _ _ _ (optimum_within_budget _ (Forall_repeat _ _ T one_possible))).
  pose proof (budget_nonneg _ (ones T) half_rate_valid) as R.
  apply (greedy_run _ (eq [1]) [1] (ones T) eq_refl) in R.
  rewrite <- (app_nil_r (ones T)) in R at 2.
  apply greedy_takes_ones in R as (m & left & rest & R & Earned & Left & _ & _ & All).
  apply run_end in R as ->. rewrite half_rate_budget in Left. rewrite repeat_length in *.
  change (perfect_dual_constant _) with 4. change (earned []) with 0 in Earned.
  pose proof (rational_nonneg T). unfold GRD. arithmetic.
Qed.

Lemma dual_regret_cons p later : dual_regret half_rate [1] (p :: later) ==
  (prices_of p @ 0 - 1) * (1/2 - use (taken p) @ 0) +
  if remaining_after p @ 0 <=? 1 then 0 else dual_regret half_rate [1] later.
Proof.
  cbn [dual_regret]. unfold gradient. rewrite half_rate_dot, !minus_at by apply only_resource.
  change (existsb _ _) with ((remaining_after p @ 0 <=? 1) || false). now rewrite orb_false_r.
Qed.

(* Each unit of stock beyond the last two pays for an acceptance, and a refusal follows it. *)
Lemma alternation_regret step (n : nat) : 0 < step -> forall prices stock,
  let total := dual_regret half_rate [1] (mirror_descent half_rate prices step stock (ones n)) in
  (prices@0 == 1 -> 2 * stock@0 <= n -> step * (stock@0 - 2) / 4 <= total) /\
  (prices@0 == 1 + step / 2 -> 2 * stock@0 <= n - 1 -> 1 < stock@0 ->
   step * (stock@0 - 1) / 4 <= total).
Proof.
  intros Step. induction n as [|n IH]; intros prices stock; cbn [repeat mirror_descent].
  { cbn [dual_regret]. split; to_rationals; intros; nra. }
  pose proof (one_is_taken step prices stock Step) as Taken.
  pose proof (one_is_refused step prices stock) as Refused.
  rewrite dual_regret_cons, decide_prices, rational_S. set (p := decide _ _ prices stock) in *.
  destruct (IH (next_prices half_rate step p) (remaining_after p)) as [Low High]. split.
  - intros Price Stock. rewrite Price.
    destruct (Qlt_le_dec (stock@0) 1) as [Empty|Enough].
    + destruct Refused as (_ & Left & _); [now right|].
      destruct (leb_spec (remaining_after p @ 0) 1); to_rationals; nra.
    + destruct (Taken Price Enough) as (_ & Left & Next).
      destruct (leb_spec (remaining_after p @ 0) 1) as [Stops|GoesOn]; [to_rationals; nra|].
      specialize (High Next ltac:(lra) GoesOn). rewrite Left in High. arithmetic.
  - intros Price Stock Enough. destruct Refused as (-> & Left & Next); [left; arithmetic|].
    destruct (leb_spec (remaining_after p @ 0) 1); [lra|].
    specialize (Low (Next Price) ltac:(lra)). rewrite Left in Low.
    rewrite Price, decline_at. arithmetic.
Qed.

Theorem lemma3_counterexample : forall log_term step (T : nat),
  (forall T t, 0 <= log_term T t) -> 0 < step ->
  let s := units (1/2) 1 in let ones := repeat (unit 1) T in
  perfect s [1] ones /\
  step * (T - 4) / 8 <=
  dual_regret s [1] (stochastic_arrival s log_term [1] step (budget s ones) ones).
Proof.
  intros log_term step T Log Step. cbv zeta. split; [apply ones_perfect|].
  pose proof (half_rate_budget (ones T)) as Stock. rewrite repeat_length in Stock.
  pose proof (rational_nonneg T). rewrite SA_on_ones by (trivial; arithmetic).
  destruct (alternation_regret step T Step [1] (budget half_rate (ones T))) as [Regret _].
  specialize (Regret (Qeq_refl 1)). rewrite Stock in Regret. arithmetic.
Qed.

Definition only_ones : law menu := [(1, unit 1)].

Lemma only_ones_drawn requests :
  incl requests (outcomes only_ones) -> requests = ones (length requests).
Proof. intros I. apply Forall_eq_repeat, Forall_forall. intros r R. now destruct (I r R). Qed.

Theorem lemma3_is_false : forall log_term (first_step : nat -> Q),
  (forall T t, 0 <= log_term T t) -> (forall T, 0 < first_step T) ->
  ~ forall s P start best, valid s -> is_arrival_law s P -> non_negative s start ->
    (forall requests, incl requests (outcomes P) -> perfect s best requests) ->
    exists C k, for_large (fun T => with_probability P T (1 - 1 / T) (fun requests =>
      dual_regret s best
        (stochastic_arrival s log_term start (first_step T) (budget s requests) requests)
      <= root T * l1_norm s (minus s start best) * polylog C k T)).
Proof.
  intros log_term first_step Log Step H.
  destruct (H half_rate only_ones [1] [1] half_rate_valid) as (C & k & Bound).
  - split; [split; [reflexivity | now repeat constructor] | constructor; auto using one_possible].
  - apply one_nonneg.
  - intros requests I. rewrite (only_ones_drawn requests I). apply ones_perfect.
  - destruct (for_large_and _ _ Bound (for_large_above 4)) as [T Large].
    destruct (Large T (le_n T)) as [(good & Event & Likely) Long].
    unfold only_ones in Likely. rewrite expect_certain in Likely.
    specialize (Event (ones T) (repeat_length _ _)).
    destruct (good (ones T)).
    + specialize (Event eq_refl). change (l1_norm _ _) with 0 in Event.
      destruct (lemma3_counterexample log_term _ T Log (Step T)) as [_ Regret].
      assert (0 < first_step T * (T - 4)) by (specialize (Step T); nra). arithmetic.
    + assert (1 / T < 1) by (apply Qlt_shift_div_r; lra). lra.
Qed.
