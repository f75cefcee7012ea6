(** Upper bounds with one resource. At any price, a reward is the worth of what was used plus a
    gain, and the gains are at most the surplus: the sum of each request's best gain.
    That bounds OPT, and what a random policy can earn. *)
From BothWorlds Require Export OneResource PhaseRuns.

(* This lets a side of an inequality be rewritten by a bound on it. *)
#[export] Instance Qle_preorder : PreOrder Qle := Build_PreOrder _ Qle_refl Qle_trans.

Notation surplus price := (demand (gain price)).

Lemma surplus_dear price worth size n :
  worth <= price * size -> surplus price (repeat [Action worth [size]] n) == 0.
Proof.
  intros H. rewrite demand_repeat. unfold gain, used. simpl.
  rewrite Q.max_r; lra.
Qed.

Lemma surplus_cheap price worth size (n : nat) : price * size <= worth ->
  surplus price (repeat [Action worth [size]] n) == n * (worth - price * size).
Proof.
  intros H. rewrite demand_repeat. unfold gain, used. simpl.
  rewrite Q.max_l; lra.
Qed.

Lemma reward_is_gain_plus_cost price plan :
  sum plan reward == sum plan (gain price) + price * sum plan used.
Proof. termwise a I. unfold gain. lra. Qed.

Lemma gains_le_surplus price requests plan :
  is_plan requests plan -> sum plan (gain price) <= surplus price requests.
Proof. apply plan_within_demand. unfold gain, used. simpl. lra. Qed.

Section OneResource.
Variables rho top largest least : Q.
Let s := Setting [rho] top [largest] least.

Lemma optimum_le_surplus price requests : 0 <= rho -> 0 <= price ->
  optimum s requests <= surplus price requests + price * (rho * length requests).
Proof.
  intros R N. pose proof (demand_nonneg (gain price) requests).
  pose proof (Qmult_le_0_compat _ _ R (rational_nonneg (length requests))).
  apply optimum_le; [nra|]. intros plan [P W]. apply (gains_le_surplus price) in P.
  unfold s in W. rewrite each_single, budget_single in W. fold used in W.
  rewrite (reward_is_gain_plus_cost price). nra.
Qed.

(* OPT can serve one phase and decline the rest. *)
Lemma optimum_ge_phase before a (n : nat) after (requests : list menu) :
  requests = before ++ repeat [a] n ++ after ->
  n * used a <= rho * length requests -> n * reward a <= optimum s requests.
Proof.
  intros E H. pose (declines (part : list menu) := repeat decline (length part)).
  assert (D : forall part, is_plan part (declines part)).
  { induction part; constructor; simpl; auto. }
  assert (A : is_plan (repeat [a] n) (repeat a n)).
  { clear. induction n; constructor; simpl; auto. }
  eapply Qle_trans; [|apply (optimum_ge s _ (declines before ++ repeat a n ++ declines after))].
  - unfold declines. rewrite !sum_app, !sum_repeat. simpl. lra.
  - split; [rewrite E; repeat apply Forall2_app; try apply D; exact A|].
    unfold s. rewrite each_single, budget_single. unfold declines, used in *.
    rewrite !sum_app, !sum_repeat, decline_at. lra.
Qed.
End OneResource.

(** A random policy opens in the same way on all sequences that share their first requests and
    their budget. So one number, the mean amount that it spends there, bounds its reward on each. *)
Section Opening.
Variables (rho top largest least : Q) (random : law policy) (T : nat).
Hypotheses (rho_nonneg : 0 <= rho) (random_is_law : is_law random).
Let s := Setting [rho] top [largest] least.

(* The mean total of f over the actions taken on the first requests of a sequence of T. *)
Definition opening (early : list menu) (f : action -> Q) :=
  mean random (fun choose => sum (play s choose [] (budget s (repeat idle T)) early) f).

Lemma ALG_is_opening requests :
  length requests = T -> ALG s random requests = opening requests reward.
Proof. intros L. unfold ALG, opening, budget. now rewrite repeat_length, L. Qed.

Lemma opening_nil f : opening [] f == 0.
Proof. exact (mean_const random random_is_law 0). Qed.

Lemma opening_reward price early :
  opening early reward == opening early (gain price) + price * opening early used.
Proof.
  unfold opening. rewrite mean_scale, mean_add. apply mean_eq. intros.
  apply reward_is_gain_plus_cost.
Qed.

Lemma opening_gain price early late :
  opening (early ++ late) (gain price) <= opening early (gain price) + surplus price late.
Proof.
  unfold opening. rewrite <- (mean_const random random_is_law (surplus price late)), mean_add.
  apply mean_le; [assumption|]. intros choose _.
  edestruct play_app as (rest & Rest & ->). rewrite sum_app.
  apply Qplus_le_r, gains_le_surplus, Rest.
Qed.

Lemma opening_used early : opening early used <= rho * T.
Proof.
  assert (B : budget s (repeat idle T) @ 0 == rho * T).
  { unfold s. now rewrite budget_single, repeat_length. }
  rewrite <- (mean_const random random_is_law (rho * T)). apply mean_le; [assumption|].
  intros choose _. rewrite <- B. apply play_feasible; [|now left].
  apply each_single. rewrite B. now apply Qmult_le_0_compat, rational_nonneg.
Qed.

(* Price what is spent on the first requests at [now], and what is left at [later]. *)
Lemma ALG_le_two_prices now later early late : length (early ++ late) = T -> 0 <= later ->
  ALG s random (early ++ late) <=
  surplus now early + now * opening early used +
  surplus later late + later * (rho * T - opening early used).
Proof.
  intros L N. rewrite ALG_is_opening, (opening_reward later) by exact L.
  pose proof (opening_gain now [] early) as Early. rewrite opening_nil in Early. cbn [app] in Early.
  pose proof (opening_gain later early late). pose proof (opening_used (early ++ late)).
  pose proof (opening_reward now early). pose proof (opening_reward later early). nra.
Qed.
End Opening.
