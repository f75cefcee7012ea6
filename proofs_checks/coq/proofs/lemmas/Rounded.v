(** A rounded mixture is an online policy, and earns the mean reward of its online policies.

    Each policy keeps within the budget, so their weighted mean does too. And each plan depends only
    on the requests so far, so the rounded one does too. *)
From BothWorlds Require Export RoundedWithin.

Section Rounded.
Variable s : setting.

Lemma play_causal choose t : forall past stock l l', agree t l l' ->
  firstn t (play s choose past stock l) = firstn t (play s choose past stock l').
Proof.
  induction t as [|t IH]; intros past stock l l' A; [reflexivity|].
  destruct l, l'; try now destruct A.
  apply agree_cons in A as [<- A]. cbn [play firstn]. f_equal. now apply IH.
Qed.

Lemma played_causal choose : causal (fun requests => play s choose [] (budget s requests) requests).
Proof. intros t l l' A. rewrite (budget_agree s t l l' A). now apply play_causal. Qed.

Lemma greedy_causal prices t : forall stock l l', agree t l l' ->
  firstn t (greedy s prices stock l) = firstn t (greedy s prices stock l').
Proof.
  induction t as [|t IH]; intros stock l l' A; [reflexivity|].
  destruct l, l'; try now destruct A.
  apply agree_cons in A as [<- A]. rewrite !greedy_cons. cbn [firstn]. f_equal. now apply IH.
Qed.

Definition greedy_plan prices requests := plan_of (greedy s prices (budget s requests) requests).

Lemma greedy_plan_causal prices : causal (greedy_plan prices).
Proof.
  intros t l l' A. unfold greedy_plan, plan_of.
  now rewrite !firstn_map, (budget_agree s t l l' A), (greedy_causal prices t _ l l').
Qed.

Lemma plan_of_earns path : sum (plan_of path) reward = earned path.
Proof. apply sum_map. Qed.

Hypothesis V : valid s.

Lemma greedy_plan_feasible prices requests :
  feasible s (budget s requests) requests (greedy_plan prices requests).
Proof. apply follow_feasible; [now apply budget_nonneg | apply repeat_length]. Qed.

Lemma causal_is_online run T : causal run ->
  (forall requests, Forall (possible s) requests ->
     feasible s (budget s requests) requests (run requests)) ->
  online s T run.
Proof.
  intros C H. exists (policy_of run T). intros requests <- F. apply causal_is_played; auto.
Qed.

(** * A mixture of any ways of making plans *)

Context {A : Type} (run : A -> list menu -> list action) (mix : list (Q * A)).
Hypothesis mixture : is_mixture mix.
Hypothesis runs_causal : forall x, In x (outcomes mix) -> causal (run x).
Hypothesis runs_feasible : forall x requests, In x (outcomes mix) ->
  feasible s (budget s requests) requests (run x requests).

Definition plans_on requests := map (fun '(weight, x) => (weight, run x requests)) mix.

Lemma mean_plans_on requests f :
  mean (plans_on requests) f == mean mix (fun x => f (run x requests)).
Proof. unfold mean, plans_on. rewrite sum_map. termwise x I. now destruct x. Qed.

Lemma plans_on_mixture requests : is_mixture (plans_on requests).
Proof.
  destruct mixture as [N W]. split.
  - apply Forall_map. revert N. apply Forall_impl. now intros [].
  - apply Qle_trans with (sum mix fst); [|exact W].
    unfold plans_on. rewrite sum_map. termwise x I. destruct x. apply Qle_refl.
Qed.

Lemma plans_on_feasible requests plan :
  In plan (outcomes (plans_on requests)) -> feasible s (budget s requests) requests plan.
Proof.
  unfold outcomes, plans_on. rewrite map_map, in_map_iff. intros ([weight x] & <- & I).
  apply runs_feasible, (in_map snd _ _ I).
Qed.

Lemma rounded_causal : causal (fun requests => rounded s (plans_on requests) requests).
Proof.
  intros t l l' Same. unfold rounded. rewrite (budget_agree s t l l' Same), (proj1 Same).
  apply rounded_within_causal. unfold plans_on. clear mixture runs_feasible.
  induction mix as [|[weight x] others IH]; constructor.
  - split; [reflexivity|]. apply runs_causal; [now left | exact Same].
  - apply IH. intros y I. apply runs_causal. now right.
Qed.

Lemma rounded_feasible requests : Forall (possible s) requests ->
  feasible s (budget s requests) requests (rounded s (plans_on requests) requests).
Proof.
  intros F. apply rounded_within_feasible; auto using plans_on_mixture, budget_nonneg.
  - apply plans_on_feasible.
  - intros j J. rewrite <- budget_at by exact J.
    apply mixture_le; [apply plans_on_mixture | now apply budget_nonneg|].
    intros plan I. now apply (plans_on_feasible requests plan I).
Qed.

Theorem rounded_of_runs T : let mixed requests := rounded s (plans_on requests) requests in
  online s T mixed /\
  forall requests, length requests = T -> Forall (possible s) requests ->
    mean mix (fun x => sum (run x requests) reward) - rounding_cost s T
    <= sum (mixed requests) reward.
Proof.
  split; [apply causal_is_online; [apply rounded_causal | apply rounded_feasible]|].
  intros requests <- F. unfold rounded.
  eapply Qle_trans; [|apply (rounded_within_earns s V _ _ requests _ F) with (behind := 0)].
  - rewrite mean_plans_on. lra.
  - lia.
  - apply plans_on_mixture.
  - apply plans_on_feasible.
  - lra.
  - intros j J. rewrite budget_at by exact J. lra.
Qed.
End Rounded.

Theorem rounding_earns : forall s (mix : list (Q * policy)) T,
  valid s -> Forall (fun x => 0 <= fst x) mix -> sum mix fst <= 1 ->
  let mixed requests := rounded s
    (map (fun '(weight, choose) => (weight, play s choose [] (budget s requests) requests)) mix)
    requests in
  online s T mixed /\
  forall requests, length requests = T -> Forall (possible s) requests ->
    ALG s mix requests - rounding_cost s T <= sum (mixed requests) reward.
Proof.
  intros s mix T V N W.
  apply (rounded_of_runs s V (fun choose requests => play s choose []
    (budget s requests) requests)).
  - now split.
  - intros choose _. apply played_causal.
  - intros choose requests _. now apply play_feasible, budget_nonneg.
Qed.
