(** No action of the guard has a negative reward, since rounding only picks among what it is
    offered. So a false alarm costs no more than what the inner policy would have earned. *)
From BothWorlds Require Import Tracking.
From BothWorlds Require Export Basics Ours.

Section Harmless.
Variable s : setting.
Hypothesis V : valid s.

Definition harmless := Forall (fun a => 0 <= reward a).

Lemma plan_harmless requests plan :
  Forall (possible s) requests -> is_plan requests plan -> harmless plan.
Proof.
  intros F. induction 1 as [|r a later plan I _ IH]; constructor.
  - apply (possible_bounds s r a V (Forall_inv F) I).
  - apply IH, (Forall_inv_tail F).
Qed.

Lemma track_harmless offers : Forall (fun offered => harmless (outcomes offered)) offers ->
  forall drift, harmless (track s drift offers).
Proof.
  induction 1 as [|offered later H _ IH]; intros drift; constructor; [|apply IH].
  assert (All : harmless (decline :: outcomes offered)) by now constructor.
  apply (proj1 (Forall_forall _ _) All), least_in.
Qed.

Lemma rounded_within_harmless stock span T mix :
  Forall (fun x => harmless (snd x)) mix -> harmless (rounded_within s stock span T mix).
Proof.
  intros H. apply track_harmless, Forall_map, Forall_forall. intros t _.
  apply Forall_map, Forall_map. revert H. apply Forall_impl. intros [weight plan] H. cbn [snd] in *.
  destruct (nth_in_or_default t plan decline) as [I| ->]; [|easy].
  exact (proj1 (Forall_forall _ _) H _ I).
Qed.

Lemma top_action_in request : In (top_action s request) (decline :: request).
Proof. apply decide_in. Qed.

Lemma guarded_harmless prediction trust delta lead allowance proposals requests :
  Forall (possible s) requests -> harmless (capped s lead (length requests) 0 [] proposals) ->
  harmless (guarded s prediction trust delta lead allowance proposals requests).
Proof.
  intros F Kept. unfold guarded. destruct (alarm _ _ _ _ _ _ _ _) as [[passed t]|]; [|exact Kept].
  apply Forall_app. split; [now apply Forall_split|].
  apply rounded_within_harmless. repeat constructor.
  - apply Forall_split, (plan_harmless (skipn passed requests)); [now apply Forall_split|].
    apply follow_feasible; [now apply budget_nonneg | apply repeat_length].
  - apply Forall_map, (Forall_impl _ (P := possible s)); [|now apply Forall_split].
    intros r Fr. apply (possible_bounds s r _ V Fr), top_action_in.
Qed.
End Harmless.
