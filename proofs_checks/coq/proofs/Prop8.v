(** Proposition 8 is false: its benchmark is at least PRD, so it would imply Lemma 5. *)
From BothWorlds Require Export Lemma5.

Theorem prop8_is_false : forall epsilon, is_epsilon epsilon -> ~ aa_earns benchmark epsilon.
Proof.
  intros epsilon E H. apply (lemma5_is_false epsilon E).
  intros s cases A c C. destruct (H s cases A c C) as [T0 Bound]. exists T0.
  intros T Large prediction requests Case Length.
  specialize (Bound T Large prediction requests Case Length). cbv beta in Bound.
  pose proof (GRD_le_benchmark s prediction requests). lra.
Qed.
