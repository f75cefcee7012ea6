(** Theorem 1, part 2, is false. Each of two families meets its hypotheses, and on each the Main
    Algorithm falls short of (1 - λ) PRD by a share of T that is well above δ r̄. One family has no
    ties; the other has one resource and λ = 0. *)
From BothWorlds Require Export QuietBurst CarriedOver.

Definition theorem1b (log_term : nat -> nat -> Q) (allowance first_step epsilon : nat -> Q)
    s cases lambda delta :=
  assumed s epsilon cases -> 0 <= lambda <= 1 -> 0 < delta <= 1 ->
  (forall p requests, cases p requests -> stationary s lambda delta requests) ->
  limsup_at_most (delta * top_reward s) cases (fun prediction requests =>
    let T := length requests in
    (1 - lambda) * benchmark s prediction requests -
    MainALG s log_term prediction delta (allowance T) (first_step T) (epsilon T) requests).

Theorem theorem1b_tied : forall log_term allowance first_step epsilon,
  is_epsilon epsilon -> (forall T, 0 <= allowance T) ->
  (forall T t, 0 <= log_term T t) -> (forall T, 0 < first_step T) ->
  ~ theorem1b log_term allowance first_step epsilon
      (units (1/2) 1) (members quiet_burst [1]) 0 (1/20).
Proof.
  intros log_term allowance first_step epsilon E Allowance Log Step H.
  eapply (members_fall_short _ _ _ _ (1/20)); [easy | | | apply H; try easy].
  - intros k. rewrite quiet_burst_length. lia.
  - exists 440%nat. intros T Large k Length. cbv beta zeta. rewrite Length.
    rewrite quiet_burst_length in Length.
    assert (K : 11 <= k) by (apply (rational_le 11); lia).
    assert (Positive : (0 < k)%nat) by lia.
    pose proof (quiet_burst_main log_term _ _ _ k Log (Allowance T) (Step T) (proj1 E T) Positive).
    pose proof (GRD_le_benchmark half_rate [1] (quiet_burst k)) as PRD.
    rewrite quiet_burst_GRD in PRD. subst T. cbn [top_reward units]. arithmetic.
  - now apply quiet_burst_assumed.
  - intros p requests [_ [k ->]]. apply quiet_burst_stationary.
Qed.

Theorem theorem1b_counterexample : forall log_term allowance first_step epsilon,
  is_epsilon epsilon -> (forall T, 0 <= allowance T) -> sublinear allowance ->
  ~ theorem1b log_term allowance first_step epsilon
      two_stocks (members carried_over [0; 0]) (3/100) (1/20).
Proof.
  intros log_term allowance first_step epsilon E Allowance Sublinear H.
  eapply (members_fall_short _ _ _ _ 7000); [easy | | | apply H; try easy].
  - intros k. rewrite carried_over_length. lia.
  - destruct (for_large_and _ _ (for_large_above 0)
      (for_large_and _ _ (Sublinear 1 eq_refl) (proj2 E (1/19) eq_refl))) as [T0 Large].
    exists T0. intros T L k Length. destruct (Large T L) as (Long & Share & Small).
    cbv beta zeta. rewrite Length. rewrite carried_over_length in Length.
    assert (Horizon : T == 760 * k) by (subst T; arithmetic).
    apply (Qmult_le_l _ _ T Long) in Share. rewrite Qmult_div_r in Share by lra.
    assert (Tested : 0 <= allowance T < 190000 * k) by (specialize (Allowance T); lra).
    pose proof (carried_over_main log_term _ (first_step T) _ k Tested (conj (proj1 E T) Small)).
    pose proof (GRD_le_benchmark two_stocks [0; 0] (carried_over k)) as PRD.
    rewrite carried_over_GRD in PRD. cbn [top_reward two_stocks]. arithmetic.
  - now apply carried_over_assumed.
  - intros p requests [_ [k ->]]. apply carried_over_stationary.
Qed.

Theorem theorem1b_is_false : forall log_term allowance first_step epsilon,
  is_epsilon epsilon -> (forall T, 0 <= allowance T) -> sublinear allowance ->
  ~ forall s cases lambda delta,
    theorem1b log_term allowance first_step epsilon s cases lambda delta.
Proof.
  intros log_term allowance first_step epsilon E Allowance Sublinear H.
  now apply (theorem1b_counterexample log_term allowance first_step epsilon), H.
Qed.
