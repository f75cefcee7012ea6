(** The guard's promise, and the two plans that keep it after an alarm.

    The largest rewards sum to at least OPT, and at weight 1/α* they keep within the budget. So the
    promise is the mean reward of a mixture that does. To join that mixture n periods late loses at
    most n of the top reward. *)
From BothWorlds Require Export Rounded.

Lemma sum_split {A} n (l : list A) f : sum l f == sum (firstn n l) f + sum (skipn n l) f.
Proof. now rewrite <- sum_app, firstn_skipn. Qed.

Section Promise.
Variable s : setting.
Hypothesis V : valid s.

Lemma late_start_loses (n : nat) requests plan : Forall (possible s) requests ->
  is_plan requests plan -> sum plan reward <= n * top_reward s + sum (skipn n plan) reward.
Proof.
  intros F P. rewrite (sum_split n plan).
  destruct (plan_reward_bounds s _ _ V (proj1 (Forall_split _ n _ F)) (proj1 (plan_split n _ _ P))).
  pose proof (proj1 (rational_le _ _) (firstn_le_length n requests)).
  pose proof (top_reward_nonneg s V). nra.
Qed.

(** * The largest rewards *)

Definition top_total (requests : list menu) := sum requests (fun r => reward (top_action s r)).

Lemma top_plan_is_plan requests : is_plan requests (map (top_action s) requests).
Proof. induction requests; constructor; [apply decide_in | assumption]. Qed.

Lemma top_action_earns_most request a :
  possible s request -> In a (decline :: request) -> reward a <= reward (top_action s request).
Proof.
  assert (Free : forall b, margin s [] b == reward b).
  { intros b. unfold margin, dot. rewrite sum_zero; [lra|]. intros []; simpl; lra. }
  intros F I. destruct (decide_spec s request [] (largest_use s)) as (_ & N & Best).
  rewrite <- !Free. destruct I as [<-|I]; [now rewrite margin_decline|].
  apply Best, fits_spec; [exact I|]. intros j J. now apply (F a I).
Qed.

Lemma optimum_le_top_total requests :
  Forall (possible s) requests -> optimum s requests <= top_total requests.
Proof.
  intros F. apply optimum_le.
  - unfold top_total. rewrite <- sum_map. apply (plan_reward_bounds s _ _ V F), top_plan_is_plan.
  - intros plan [P _]. induction P as [|r a later plan I _ IH]; [apply Qle_refl|].
    inversion_clear F. apply Qplus_le_compat; [now apply top_action_earns_most | now apply IH].
Qed.

Lemma top_plan_uses requests j : Forall (possible s) requests -> In j (resources s) ->
  sum (map (top_action s) requests) (fun a => use a @ j)
  <= length requests * (alpha_star s * rate s @ j).
Proof.
  intros F J. rewrite sum_map, <- sum_const. termwise r I.
  eapply Qle_trans; [|now apply largest_use_le_alpha_star].
  apply (possible_bounds s r _ V (proj1 (Forall_forall _ _) F r I) (decide_in _ _ _ _)), J.
Qed.

(** * The mixture that keeps the promise *)

Variables (prediction : vector) (trust : Q).
Hypothesis trust_bounds : 0 <= trust <= 1.

Let top_weight := (1 - trust) / alpha_star s.
(* The two plans for these requests, joined n periods late. *)
Definition rescue (n : nat) (requests : list menu) :=
  [(trust, skipn n (greedy_plan s prediction requests));
   (top_weight, map (top_action s) (skipn n requests))].

Lemma top_weight_spec : 0 <= top_weight <= 1 - trust /\ top_weight * alpha_star s == 1 - trust.
Proof.
  pose proof (alpha_star_ge_1 s).
  assert (top_weight * alpha_star s == 1 - trust) by (unfold top_weight; field; lra). nra.
Qed.

Lemma promise_as_mean requests : promise s trust prediction requests ==
  trust * GRD s prediction requests + top_weight * top_total requests.
Proof. unfold promise, top_weight, top_total, Qdiv. ring. Qed.

Lemma rescue_is_mixture n requests : is_mixture (rescue n requests).
Proof. pose proof top_weight_spec. split; [repeat constructor|]; simpl; lra. Qed.

Lemma rescue_plans n requests plan :
  In plan (outcomes (rescue n requests)) -> is_plan (skipn n requests) plan.
Proof.
  intros [<-|[<-|[]]]; [|apply top_plan_is_plan]. now apply plan_split, greedy_plan_feasible.
Qed.

Lemma rescue_uses n requests j : Forall (possible s) requests -> In j (resources s) ->
  mean (rescue n requests) (fun plan => sum plan (fun a => use a @ j))
  <= rate s @ j * length requests.
Proof.
  intros F J. destruct (Forall_split _ n _ F) as [Early Late].
  assert (Greedy : sum (skipn n (greedy_plan s prediction requests)) (fun a => use a @ j)
                   <= rate s @ j * length requests).
  { destruct (greedy_plan_feasible s V prediction requests) as [P U]. specialize (U j J).
    cbv beta in U. rewrite budget_at, (sum_split n) in U by exact J.
    pose proof (plan_use_nonneg s V _ _ j Early (proj1 (plan_split n _ _ P)) J). lra. }
  assert (Top : sum (map (top_action s) (skipn n requests)) (fun a => use a @ j)
                <= length requests * (alpha_star s * rate s @ j)).
  { apply (Qle_trans _ _ _ (top_plan_uses _ j Late J)), Qmult_le_compat_r.
    - apply rational_le. rewrite skipn_length. lia.
    - pose proof (alpha_star_ge_1 s). pose proof (rate_pos s V j J). nra. }
  destruct top_weight_spec as [W E].
  assert (top_weight * alpha_star s * (rate s @ j * length requests)
          == (1 - trust) * (rate s @ j * length requests)) by now rewrite E.
  unfold mean, rescue. rewrite !sum_cons, sum_nil. cbn [fst snd]. nra.
Qed.

Lemma rescue_earns (n : nat) requests : Forall (possible s) requests ->
  promise s trust prediction requests
  <= n * top_reward s + mean (rescue n requests) (fun plan => sum plan reward).
Proof.
  intros F. destruct top_weight_spec as [W _].
  pose proof (late_start_loses n _ _ F (proj1 (greedy_plan_feasible s V prediction _))) as Greedy.
  pose proof (late_start_loses n _ _ F (top_plan_is_plan requests)) as Top.
  unfold greedy_plan at 1 in Greedy. rewrite plan_of_earns in Greedy.
  rewrite sum_map, skipn_map in Top.
  pose proof (Qmult_le_0_compat _ _ (rational_nonneg n) (top_reward_nonneg s V)).
  rewrite promise_as_mean. unfold mean, rescue, GRD, top_total.
  rewrite !sum_cons, sum_nil. cbn [fst snd]. nra.
Qed.

Lemma promise_at_most requests : Forall (possible s) requests ->
  promise s trust prediction requests <= length requests * top_reward s.
Proof.
  intros F. pose proof (rescue_earns (length requests) requests F) as H.
  enough (mean (rescue (length requests) requests) (fun plan => sum plan reward) <= 0) by lra.
  apply mixture_le; [apply rescue_is_mixture | lra|]. intros plan P.
  apply rescue_plans in P. rewrite skipn_all in P. now inversion P.
Qed.

Lemma promises_cover requests lambda cut : Forall (possible s) requests ->
  (1 - lambda) * GRD s prediction requests <= both_sides (GRD s prediction) requests cut ->
  trust * (1 - lambda) * GRD s prediction requests + (1 - trust) * optimum s requests / alpha_star s
  <= both_sides (promise s trust prediction) requests cut.
Proof.
  intros F Greedy. destruct top_weight_spec as [W _]. unfold both_sides in *.
  pose proof (optimum_le_top_total requests F) as Top. unfold top_total in Top.
  rewrite (sum_split cut) in Top. rewrite !promise_as_mean.
  setoid_replace ((1 - trust) * optimum s requests / alpha_star s)
    with (top_weight * optimum s requests) by (unfold top_weight, Qdiv; ring).
  unfold top_total. nra.
Qed.
End Promise.
