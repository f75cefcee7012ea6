(** A decision takes the first best action among those allowed, in the lexicographic order of merit.
    So two rules on what is allowed lead to the same action if each allows the other's choice. *)
From BothWorlds Require Export Basics.

Section Preference.
Variables (s : setting) (prices : vector).

Definition beats (a b : action) := exceeds (merit s prices a) (merit s prices b).
Definition best (allowed : action -> bool) (request : menu) :=
  fold_left (fun kept a => if allowed a && beats a kept then a else kept) request decline.

Lemma decide_best request stock :
  taken (decide s request prices stock) = best (fun a => fits s a stock) request.
Proof. reflexivity. Qed.

Definition better (a b : action) :=
  let load a := sum (resources s) (fun j => use a @ j) in
  margin s prices b < margin s prices a \/ margin s prices b == margin s prices a /\
  (reward b < reward a \/ reward b == reward a /\ load a < load b).

Lemma beats_spec a b : BoolSpec (better a b) (~ better a b) (beats a b).
Proof.
  unfold beats, better, merit. cbn [exceeds].
  repeat match goal with |- context [?x ?= ?y] => destruct (Qcompare_spec x y) end;
    constructor; lra.
Qed.

Lemma best_snoc allowed request a : best allowed (request ++ [a]) =
  if allowed a && beats a (best allowed request) then a else best allowed request.
Proof. unfold best. now rewrite fold_left_app. Qed.

Lemma best_allowed allowed request : let a := best allowed request in
  a = decline \/ In a request /\ allowed a = true.
Proof.
  induction request as [|a request IH] using rev_ind; [now left|]. cbv zeta in *.
  rewrite best_snoc, in_app_iff. destruct (allowed a) eqn:Allowed, (beats a _); simpl; tauto.
Qed.

Lemma best_in allowed request : In (best allowed request) (decline :: request).
Proof. destruct (best_allowed allowed request) as [->|[]]; simpl; auto. Qed.

Lemma best_unbeaten allowed request b :
  b = decline \/ In b request /\ allowed b = true -> ~ better b (best allowed request).
Proof.
  assert (Strict : forall a, ~ better a a) by (unfold better; intros; lra).
  induction request as [|a request IH] using rev_ind; [intros [->|[[] _]]; apply Strict|].
  rewrite best_snoc, in_app_iff. simpl. intros Candidate.
  assert (Cases : ~ better b (best allowed request) \/ a = b /\ allowed b = true) by tauto.
  clear IH Candidate. destruct Cases as [Old|[-> ->]].
  - destruct (allowed a), (beats_spec a (best allowed request)); simpl; auto.
    unfold better in *. lra.
  - destruct (beats_spec b (best allowed request)); simpl; auto.
Qed.

Lemma best_narrower (wide narrow : action -> bool) request :
  (forall a, narrow a = true -> wide a = true) ->
  narrow (best wide request) = true -> best narrow request = best wide request.
Proof.
  intros Narrower. induction request as [|a request IH] using rev_ind; [easy|].
  rewrite !best_snoc. destruct (wide a && _) eqn:Wins; intros Allowed.
  - rewrite Allowed. apply andb_prop, proj2 in Wins.
    assert (Unbeaten : ~ better (best narrow request) (best wide request)).
    { apply best_unbeaten. destruct (best_allowed narrow request) as [|[]]; auto. }
    destruct (beats_spec a (best wide request)); [|easy].
    destruct (beats_spec a (best narrow request)); [easy|]. exfalso. unfold better in *. lra.
  - rewrite (IH Allowed). destruct (narrow a) eqn:Narrow; [|easy].
    rewrite (Narrower a Narrow) in Wins. now rewrite Wins.
Qed.

Lemma best_agree (one other : action -> bool) request :
  one decline = true -> other decline = true ->
  other (best one request) = true -> one (best other request) = true ->
  best one request = best other request.
Proof.
  intros One Other Forth Back. transitivity (best (fun a => one a && other a) request); [symmetry|];
    (apply best_narrower; [now intros a []%andb_prop | apply andb_true_intro; split; auto]).
  - now destruct (best_allowed one request) as [->|[]].
  - now destruct (best_allowed other request) as [->|[]].
Qed.

(* If the best action of all has no reward, then no decision has any. *)
Lemma best_without_reward allowed request :
  (forall a, In a (decline :: request) -> 0 <= dot s prices (use a)) ->
  reward (best (fun _ => true) request) <= 0 -> reward (best allowed request) <= 0.
Proof.
  intros Costs Nothing. specialize (Costs _ (best_in (fun _ => true) request)).
  assert (Decline : ~ better decline (best allowed request)) by (apply best_unbeaten; auto).
  assert (Best : ~ better (best allowed request) (best (fun _ => true) request)).
  { apply best_unbeaten. destruct (best_allowed allowed request); tauto. }
  pose proof (margin_decline s prices). unfold better, margin in *. lra.
Qed.
End Preference.
