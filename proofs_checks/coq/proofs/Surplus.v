(** Upper bounds with one resource. At any price, a reward is the worth of what was used plus a
    gain, and the gains are at most the surplus: the sum of each request's best gain. *)
From BothWorlds Require Export Basics Families.

(* This lets a side of an inequality be rewritten by a bound on it. *)
#[export] Instance Qle_preorder : PreOrder Qle := Build_PreOrder _ Qle_refl Qle_trans.

Definition used (a : action) := use a @ 0.
Definition gain (price : Q) (a : action) := reward a - price * used a.
Definition surplus (price : Q) (requests : list menu) :=
  sum requests (fun request => maximum request (gain price)).

Lemma surplus_app price early late :
  surplus price (early ++ late) == surplus price early + surplus price late.
Proof. apply sum_app. Qed.

Lemma surplus_nonneg price requests : 0 <= surplus price requests.
Proof. apply sum_nonneg. intros. apply maximum_nonneg. Qed.

Lemma surplus_idle price n : surplus price (repeat idle n) == 0.
Proof. unfold surplus. rewrite sum_repeat. simpl. lra. Qed.

Lemma surplus_dear price worth size n :
  worth <= price * size -> surplus price (repeat [Action worth [size]] n) == 0.
Proof.
  intros H. unfold surplus. rewrite sum_repeat. unfold gain, used. simpl.
  rewrite Q.max_r; lra.
Qed.

Lemma surplus_cheap price worth size (n : nat) : price * size <= worth ->
  surplus price (repeat [Action worth [size]] n) == n * (worth - price * size).
Proof.
  intros H. unfold surplus. rewrite sum_repeat. unfold gain, used. simpl.
  rewrite Q.max_l; lra.
Qed.

Lemma reward_is_gain_plus_cost price plan :
  sum plan reward == sum plan (gain price) + price * sum plan used.
Proof. termwise a I. unfold gain. lra. Qed.

Lemma gains_le_surplus price requests plan :
  is_plan requests plan -> sum plan (gain price) <= surplus price requests.
Proof.
  induction 1 as [|request a later rest I _ IH]; [apply Qle_refl|].
  apply Qplus_le_compat; [|exact IH]. destruct I as [<-|I]; [|now apply maximum_ge].
  pose proof (maximum_nonneg request (gain price)). unfold gain at 1, used. simpl. lra.
Qed.

Section OneResource.
Variables rho top largest least : Q.
Let s := Setting [rho] top [largest] least.

Lemma each_single (P : nat -> Prop) : each s P <-> P O.
Proof. split; [intros H; apply H; now left | now intros H j [<-|[]]]. Qed.

Lemma budget_single requests : budget s requests @ 0 == rho * length requests.
Proof. apply (budget_at s). now left. Qed.

Lemma distance_single u v : l1_norm s (minus s u v) == Qabs (u@0 - v@0).
Proof.
  unfold l1_norm. change (resources s) with [O]. rewrite sum_cons, sum_nil.
  rewrite minus_at by now left. lra.
Qed.

Lemma max_norm_single x : 0 <= x -> max_norm s [x] == x.
Proof.
  intros H. change (Qmax (Qabs x) 0 == x). rewrite Qabs_pos by exact H. now apply Q.max_l.
Qed.

Lemma valid_single : 0 < rho -> 0 <= top -> 0 <= largest -> 0 < least -> valid s.
Proof. intros. repeat split; try apply each_single; easy. Qed.

Lemma possible_single worth size : 0 <= worth <= top -> 0 <= least <= size -> size <= largest ->
  possible s [Action worth [size]].
Proof.
  intros W L G a [<-|[]]. cbn [use reward]. rewrite each_single, max_norm_single by lra.
  simpl. lra.
Qed.

Lemma alpha_star_single : 0 < rho <= largest -> alpha_star s == largest / rho.
Proof.
  intros H. assert (1 <= largest / rho) by (apply Qle_shift_div_l; lra).
  change (Qmax 1 (Qmax (largest / rho) 0) == largest / rho).
  rewrite (Q.max_l _ 0), Q.max_r; lra.
Qed.

Lemma optimum_le_surplus price requests : 0 <= rho -> 0 <= price ->
  optimum s requests <= surplus price requests + price * (rho * length requests).
Proof.
  intros R N. pose proof (surplus_nonneg price requests).
  pose proof (Qmult_le_0_compat _ _ R (rational_nonneg (length requests))).
  apply optimum_le; [nra|]. intros plan [P W]. apply (gains_le_surplus price) in P.
  rewrite each_single, budget_single in W. fold used in W.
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
    rewrite each_single, budget_single. unfold declines, used in *.
    rewrite !sum_app, !sum_repeat, decline_at. lra.
Qed.
End OneResource.
