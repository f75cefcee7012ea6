(** The model's notions in a setting with one resource. *)
From BothWorlds Require Export Basics Families.

Definition used (a : action) := use a @ 0.
Definition gain (price : Q) (a : action) := reward a - price * used a.

Section AnySetting.
Variable s : setting.
Hypothesis One : length (rate s) = 1%nat.

Lemma one_resource : resources s = [O].
Proof. unfold resources. now rewrite One. Qed.

Lemma first_resource : In O (resources s).
Proof. rewrite one_resource. apply in_eq. Qed.

Lemma each_one (P : nat -> Prop) : P O -> each s P.
Proof. unfold each. rewrite one_resource. now intros H j [<-|[]]. Qed.

Lemma margin_one prices a : margin s prices a == reward a - prices@0 * use a @ 0.
Proof. unfold margin, dot. rewrite one_resource, sum_cons, sum_nil. lra. Qed.
End AnySetting.

Section OneResource.
Variables rho top largest least : Q.
Let s := Setting [rho] top [largest] least.

Lemma each_single (P : nat -> Prop) : each s P <-> P O.
Proof. split; [intros H; apply H; now left | now intros H j [<-|[]]]. Qed.

Lemma budget_single requests : budget s requests @ 0 == rho * length requests.
Proof. apply (budget_at s). now left. Qed.

Lemma fits_single a stock : fits s a stock = (used a <=? stock@0).
Proof. apply andb_true_r. Qed.

Lemma margin_single prices a : margin s prices a == gain (prices@0) a.
Proof. now apply margin_one. Qed.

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
End OneResource.

Lemma one_price_near s u v zeta : resources s = [O] ->
  l1_norm s (minus s u v) <= zeta -> u@0 - zeta <= v@0 <= u@0 + zeta.
Proof.
  intros One. unfold l1_norm. rewrite One, sum_cons, sum_nil, Qplus_0_r.
  rewrite minus_at, Qabs_Qle_condition by (rewrite One; now left). lra.
Qed.

Notation half_rate := (units (1/2) 1).

Lemma half_rate_valid : valid half_rate.
Proof. now apply valid_single. Qed.

Lemma half_rate_budget requests : budget half_rate requests @ 0 == (1#2) * length requests.
Proof. apply (budget_at half_rate). now left. Qed.
