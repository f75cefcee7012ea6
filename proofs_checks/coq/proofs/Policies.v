(** What a random policy can earn with one resource. It opens in the same way on all sequences
    that share their first requests and their budget, so one number, the mean amount that it
    spends there, bounds its reward on each of them. *)
From BothWorlds Require Export Surplus.

Lemma play_app s choose early late : forall past stock, exists past' stock',
  play s choose past stock (early ++ late) =
  play s choose past stock early ++ play s choose past' stock' late.
Proof.
  induction early as [|request early IH]; intros past stock; [now exists past, stock|].
  cbn [app play]. edestruct IH as (past' & stock' & ->). now exists past', stock'.
Qed.

Lemma play_is_plan s choose requests : forall past stock,
  is_plan requests (play s choose past stock requests).
Proof.
  induction requests as [|request later IH]; intros past stock; constructor; [|apply IH].
  destruct (fits s _ stock); [|now left].
  destruct (nth_in_or_default (choose past request) request decline) as [I| ->]; simpl; auto.
Qed.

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
  edestruct play_app as (past & stock & ->). rewrite sum_app.
  apply Qplus_le_r, gains_le_surplus, play_is_plan.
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
