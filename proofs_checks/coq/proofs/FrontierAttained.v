(** Every point of the frontier is attained, by a rounded mixture of greedy and mirror descent.

    It earns their weighted mean. By Proposition 3, mirror descent earns OPT/α*, and OPT is
    at least what greedy earns. *)
From BothWorlds Require Export Rounded.

Section Runs.
Variables (s : setting) (start : vector) (step : Q).

Definition descent_plan requests :=
  plan_of (mirror_descent s start step (budget s requests) requests).

Lemma descent_plan_causal : causal descent_plan.
Proof.
  intros t l l' A. unfold descent_plan, plan_of. rewrite !firstn_map, (budget_agree s t l l' A).
  f_equal. now apply mirror_descent_causal.
Qed.

Lemma descent_plan_feasible requests :
  valid s -> feasible s (budget s requests) requests (descent_plan requests).
Proof. intros V. now apply spends_feasible, mirror_descent_spends, budget_nonneg. Qed.
End Runs.

Theorem frontier_is_attained : forall s prediction start step r T,
  valid s -> non_negative s start -> 0 < step -> 0 <= r <= 1 ->
  let mixed requests := rounded s
    [(1 - r, plan_of (greedy s prediction (budget s requests) requests));
     (r, plan_of (mirror_descent s start step (budget s requests) requests))] requests in
  let cost := rounding_cost s T + r * descent_cost s start step T (top_reward s / alpha_star s) in
  online s T mixed /\
  forall requests, length requests = T -> Forall (possible s) requests ->
    (1 - r * (1 - 1 / alpha_star s)) * GRD s prediction requests - cost
      <= sum (mixed requests) reward /\
    r * optimum s requests / alpha_star s - cost <= sum (mixed requests) reward.
Proof.
  intros s prediction start step r T V N Step R mixed cost.
  set (mix := [(1 - r, greedy_plan s prediction); (r, descent_plan s start step)]).
  destruct (rounded_of_runs s V (fun run => run) mix) with (T := T) as [Online Earns].
  { split; [repeat constructor|]; simpl; lra. }
  { intros run [<-|[<-|[]]]; [apply greedy_plan_causal | apply descent_plan_causal]. }
  { intros run requests [<-|[<-|[]]]; [now apply greedy_plan_feasible|].
    now apply descent_plan_feasible. }
  split; [exact Online|]. intros requests L F.
  assert (Mean : (1 - r) * GRD s prediction requests + r * MDA s start step requests
                 - rounding_cost s T <= sum (mixed requests) reward).
  { eapply Qle_trans; [|exact (Earns requests L F)]. unfold mean, mix, GRD, MDA.
    rewrite !sum_cons, sum_nil, <- !plan_of_earns. cbn [fst snd].
    unfold greedy_plan, descent_plan. lra. }
  pose proof (prop3b s requests start step V F N Step) as Descent. rewrite L in Descent.
  assert (Greedy : GRD s prediction requests / alpha_star s <= optimum s requests / alpha_star s).
  { apply Qmult_le_compat_r; [now apply GRD_le_optimum|].
    apply Qinv_le_0_compat. pose proof (alpha_star_ge_1 s). lra. }
  pose proof (GRD_nonneg s prediction requests V F). unfold cost, Qdiv in *. split; nra.
Qed.
