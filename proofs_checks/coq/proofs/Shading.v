(** Greedy at a shaded prediction earns nearly what any price near the prediction does.

    Where both runs can afford the same actions, each prefers its own choice at its own prices.
    Adding the two inequalities cancels the prediction, and leaves σ times the loss below the error.
    With uses of 0 or 1 the runs can afford different actions only between their depletion times,
    which Assumption 2 keeps close. The error is o(ε), so σ = ε makes the whole loss o(T). *)
From BothWorlds Require Import Basics Ours.

Section Shading.
Variable s : setting.
Hypothesis V : valid s.

Lemma shaded_at sigma prediction j :
  In j (resources s) -> shaded s sigma prediction @ j == (1 - sigma) * prediction@j.
Proof. apply (entries_at s (fun j => (1 - sigma) * prediction@j)). Qed.

Lemma l1_norm_nonneg v : 0 <= l1_norm s v.
Proof. apply sum_nonneg. intros. apply Qabs_nonneg. Qed.

(** * The loss to a price near the prediction *)

Definition afford_alike (request : menu) (stock stock' : vector) :=
  forallb (fun a => eqb (fits s a stock) (fits s a stock')) request.

Lemma own_choice_is_best request prices stock rival rival_stock :
  (forall a, In a request -> fits s a stock = fits s a rival_stock) ->
  margin s prices (taken (decide s request rival rival_stock))
  <= margin s prices (taken (decide s request prices stock)).
Proof.
  intros Same. destruct (decide_spec s request prices stock) as (_ & Gains & Best).
  destruct (decide_spec s request rival rival_stock) as ([->|[I F]] & _).
  - now rewrite margin_decline.
  - apply Best; [|rewrite Same]; assumption.
Qed.

Lemma mispricing_le request a b u v :
  possible s request -> In a (decline :: request) -> In b (decline :: request) ->
  (dot s u (use a) - dot s u (use b)) - (dot s v (use a) - dot s v (use b))
  <= l1_norm s (minus s u v) * max_norm s (largest_use s).
Proof.
  intros P A B. rewrite Qmult_comm. unfold dot, l1_norm. termwise j J. rewrite minus_at by auto.
  pose proof (proj2 (possible_bounds s _ a V P A) j J) as Ua.
  pose proof (proj2 (possible_bounds s _ b V P B) j J) as Ub.
  pose proof (maximum_ge _ (fun j => Qabs (largest_use s @ j)) j J) as M.
  fold (max_norm s (largest_use s)) in M. pose proof (Qle_Qabs (largest_use s @ j)).
  cbv beta in *. apply Qabs_case; intros; nra.
Qed.

Section Loss.
Variables (prediction prices : vector) (sigma : Q).
Hypothesis Sigma : 0 < sigma <= 1.
Let ours := shaded s sigma prediction.
Let error := l1_norm s (minus s prediction prices) * max_norm s (largest_use s).

Lemma period_loss_nonneg : 0 <= error * (1 - sigma) / sigma.
Proof.
  assert (0 <= error) by (apply Qmult_le_0_compat; [apply l1_norm_nonneg | apply maximum_nonneg]).
  apply Qle_shift_div_l; nra.
Qed.

Lemma period_loss request stock stock' : possible s request ->
  afford_alike request stock stock' = true ->
  reward (taken (decide s request prices stock)) - reward (taken (decide s request ours stock'))
  <= error * (1 - sigma) / sigma.
Proof.
  intros P Alike. unfold afford_alike in Alike. rewrite forallb_forall in Alike.
  pose proof (fun a I => eqb_prop _ _ (Alike a I)) as Same.
  pose proof (own_choice_is_best request prices stock ours stock' Same) as Theirs.
  pose proof (own_choice_is_best request ours stock' prices stock (fun a I => eq_sym (Same a I)))
    as Mine.
  pose proof (mispricing_le request _ _ prediction prices P
    (decide_in s request prices stock) (decide_in s request ours stock')) as Error.
  assert (Scaled : forall v, dot s ours v == (1 - sigma) * dot s prediction v).
  { intros v. unfold dot, ours. termwise j J. rewrite shaded_at by auto. lra. }
  unfold margin in Theirs, Mine. rewrite !Scaled in Mine. fold error in Error.
  apply Qle_shift_div_l; nra.
Qed.

Lemma run_loss requests : Forall (possible s) requests -> forall stock stock',
  earned (greedy s prices stock requests) - earned (greedy s ours stock' requests)
  <= length requests * (error * (1 - sigma) / sigma)
     + top_reward s * differing s prices ours stock stock' requests.
Proof.
  induction 1 as [|request later P _ IH]; intros stock stock'.
  - cbn [differing length]. rewrite rational_0. change (earned _) with 0. lra.
  - rewrite !greedy_cons. unfold earned in *. cbn [differing length].
    rewrite !sum_cons, rational_S. fold (afford_alike request stock stock').
    specialize (IH (remaining_after (decide s request prices stock))
                   (remaining_after (decide s request ours stock'))).
    destruct (afford_alike request stock stock') eqn:Alike.
    + pose proof (period_loss request stock stock' P Alike). lra.
    + destruct (possible_bounds s _ _ V P (decide_in s request prices stock)) as [Theirs _].
      destruct (possible_bounds s _ _ V P (decide_in s request ours stock')) as [Mine _].
      pose proof period_loss_nonneg. lra.
Qed.
End Loss.

(** * Uses of 0 or 1 *)

Hypothesis Least : least_use s == 1.

Definition unit_uses (actions : list action) :=
  forall a, In a actions -> each s (fun j => use a @ j == 0 \/ use a @ j == 1).
Definition in_stock (j : nat) (stock : vector) := least_use s <=? stock@j.
(* The number of periods that start with a unit of resource j. *)
Definition lifetime j prices stock requests : nat :=
  if in_stock j stock then depletion_time s j (greedy s prices stock requests) else O.

Lemma fits_alike request a stock stock' : unit_uses request -> In a request ->
  non_negative s stock' -> each s (fun j => in_stock j stock = in_stock j stock') ->
  fits s a stock = true -> fits s a stock' = true.
Proof.
  intros U I N Same. rewrite !fits_spec. intros F j J.
  specialize (U a I j J). specialize (N j J). specialize (Same j J). specialize (F j J).
  unfold in_stock in Same. cbv beta in *.
  destruct (leb_spec (least_use s) (stock@j)), (leb_spec (least_use s) (stock'@j)); easy || lra.
Qed.

Definition mismatch (stock stock' : vector) (j : nat) :=
  if eqb (in_stock j stock) (in_stock j stock') then 0 else 1.

Lemma unlike_needs_mismatch request stock stock' :
  unit_uses request -> non_negative s stock -> non_negative s stock' ->
  (if afford_alike request stock stock' then 0 else 1) <= sum (resources s) (mismatch stock stock').
Proof.
  intros U N N'.
  assert (Nonneg : forall j, In j (resources s) -> 0 <= mismatch stock stock' j).
  { intros j _. unfold mismatch. now destruct (eqb _ _). }
  destruct (leb_spec 1 (sum (resources s) (mismatch stock stock'))) as [Some|None].
  - destruct (afford_alike _ _ _); lra.
  - assert (Same : each s (fun j => in_stock j stock = in_stock j stock')).
    { intros j J. apply eqb_prop. pose proof (sum_term _ _ j Nonneg J) as Term.
      unfold mismatch at 1 in Term. destruct (eqb _ _); [reflexivity | lra]. }
    replace (afford_alike request stock stock') with true; [now apply sum_nonneg|].
    symmetry. apply forallb_forall. intros a I. apply eqb_true_iff, eq_true_iff_eq.
    split; apply (fits_alike request); auto. intros j J. symmetry. now apply Same.
Qed.

Lemma lifetime_cons j prices stock request later : In j (resources s) -> possible s request ->
  let rest := lifetime j prices (remaining_after (decide s request prices stock)) later in
  lifetime j prices stock (request :: later) = (if in_stock j stock then S rest else O) /\
  (in_stock j stock = false -> rest = O).
Proof.
  intros J P. split; [reflexivity|]. unfold lifetime, in_stock.
  pose proof (decide_remaining s request prices stock j J) as Left.
  pose proof (proj2 (possible_bounds s _ _ V P (decide_in s request prices stock)) j J) as Use.
  cbv beta zeta in *. destruct (leb_spec (least_use s) (stock@j)); [easy|].
  destruct (leb_spec (least_use s) (remaining_after (decide s request prices stock) @ j)); auto.
  lra.
Qed.

Lemma differing_le_lifetimes prices rival requests :
  Forall (possible s) requests -> unit_uses (concat requests) ->
  forall stock stock', non_negative s stock -> non_negative s stock' ->
  differing s prices rival stock stock' requests <=
  sum (resources s) (fun j => Qabs (lifetime j prices stock requests
                                    - lifetime j rival stock' requests)).
Proof.
  induction 1 as [|request later P _ IH]; intros U stock stock' N N'.
  - apply sum_nonneg. intros. apply Qabs_nonneg.
  - eapply Qle_trans; [apply Qplus_le_compat|].
    + apply unlike_needs_mismatch; auto. intros a I. apply U, in_or_app. now left.
    + apply IH; auto using decide_nonneg. intros a I. apply U, in_or_app. now right.
    + termwise j J. unfold mismatch.
      destruct (lifetime_cons j prices stock request later J P) as [-> Out].
      destruct (lifetime_cons j rival stock' request later J P) as [-> Out'].
      set (n := lifetime j prices _ later) in *. set (n' := lifetime j rival _ later) in *.
      pose proof (rational_nonneg n). pose proof (rational_nonneg n').
      destruct (in_stock j stock), (in_stock j stock'); cbn [eqb];
        rewrite ?Out, ?Out' by reflexivity; repeat apply Qabs_case;
        rewrite ?rational_S, ?rational_0; lra.
Qed.

(* Both runs deplete each resource within [gap] periods of greedy at the prediction. *)
Lemma differing_le_gaps prediction prices rival requests gap :
  Forall (possible s) requests -> unit_uses (concat requests) ->
  let stock := budget s requests in
  let time j prices := depletion_time s j (greedy s prices stock requests) in
  each s (fun j => Qabs (time j prices - time j prediction) <= gap) ->
  each s (fun j => Qabs (time j rival - time j prediction) <= gap) ->
  differing s prices rival stock stock requests <= length (resources s) * (2 * gap).
Proof.
  intros P U stock time Near Near'. pose proof (budget_nonneg s requests V) as N.
  eapply Qle_trans; [now apply differing_le_lifetimes|].
  rewrite <- sum_const. apply sum_le. intros j J.
  specialize (Near j J). specialize (Near' j J). apply Qabs_Qle_condition in Near, Near'.
  apply Qabs_Qle_condition. unfold lifetime, time in *. destruct (in_stock j stock); lra.
Qed.

Lemma shaded_is_near sigma prediction : 0 <= sigma <= 1 -> non_negative s prediction ->
  non_negative s (shaded s sigma prediction) /\
  l1_norm s (minus s prediction (shaded s sigma prediction)) == sigma * l1_norm s prediction.
Proof.
  intros Sigma N. split.
  - intros j J. rewrite shaded_at by auto. apply Qmult_le_0_compat; [lra | now apply N].
  - unfold l1_norm. termwise j J. rewrite minus_at, shaded_at by auto.
    specialize (N j J). cbv beta in N. rewrite !Qabs_pos; nra.
Qed.

Lemma assumption2_bounds_differing cases : assumption2 s cases -> exists zeta, 0 < zeta /\
  forall c, 0 < c -> eventually cases (fun prediction requests =>
    let near prices := non_negative s prices /\ l1_norm s (minus s prediction prices) <= zeta in
    Forall (possible s) requests -> unit_uses (concat requests) ->
    forall prices rival, near prices -> near rival ->
      differing s prices rival (budget s requests) (budget s requests) requests
      <= 2 * length (resources s) * c * length requests).
Proof.
  intros (zeta & Zeta & A2). exists zeta. split; [exact Zeta|]. intros c C.
  destruct (A2 c C) as [T0 Close]. exists T0.
  intros T Large prediction requests Case Length near P U prices rival Near Near'.
  assert (Fixed : forall v, near v -> Forall near (repeat v (length requests))).
  { intros v Nv. apply Forall_forall. intros u I. now rewrite (repeat_spec _ _ _ I). }
  apply Qle_trans with (length (resources s) * (2 * (c * length requests))); [|lra].
  apply (differing_le_gaps prediction); auto;
    apply (Close T Large _ _ Case Length); auto using repeat_length.
Qed.
End Shading.

Theorem shading_earns s requests prediction prices sigma :
  valid s -> Forall (possible s) requests -> 0 < sigma <= 1 ->
  let ours := shaded s sigma prediction in let stock := budget s requests in
  GRD s prices requests - GRD s ours requests
  <= l1_norm s (minus s prediction prices) * max_norm s (largest_use s) * length requests
     * (1 - sigma) / sigma + top_reward s * differing s prices ours stock stock requests.
Proof.
  intros V P Sigma. cbv zeta.
  eapply Qle_trans; [now apply run_loss | unfold Qdiv; lra].
Qed.

(* An error of at most c σ, and at most [count] periods that differ. *)
Lemma shading_earns_when_accurate s requests prediction prices sigma c count :
  valid s -> Forall (possible s) requests -> 0 < sigma <= 1 ->
  let ours := shaded s sigma prediction in let stock := budget s requests in
  l1_norm s (minus s prediction prices) <= c * sigma ->
  differing s prices ours stock stock requests <= count ->
  GRD s prices requests - GRD s ours requests
  <= c * (max_norm s (largest_use s) * length requests) + top_reward s * count.
Proof.
  intros V P Sigma. cbv zeta. intros Error Count.
  eapply Qle_trans; [now apply (shading_earns s requests prediction prices sigma)|].
  apply Qplus_le_compat; [|destruct V as (_ & _ & Top & _); nra].
  pose proof (l1_norm_nonneg s (minus s prediction prices)). set (error := l1_norm s _) in *.
  assert (Shrunk : error * (1 - sigma) <= c * sigma) by nra.
  apply (Qmult_le_compat_r _ _ (max_norm s (largest_use s) * length requests)) in Shrunk.
  - apply Qle_shift_div_r; lra.
  - apply Qmult_le_0_compat; [apply maximum_nonneg | apply rational_nonneg].
Qed.

Lemma small_multiple x c : 0 < c ->
  exists d, 0 < d /\ forall e, 0 <= e <= d -> e <= 1 /\ e * x <= c.
Proof.
  intros C. pose proof (Qle_Qabs x). pose proof (Qabs_nonneg x).
  assert (Share : c / (Qabs x + c) * (Qabs x + c) == c) by (field; lra).
  assert (Positive : 0 < c / (Qabs x + c)) by (apply Qlt_shift_div_l; lra).
  exists (c / (Qabs x + c)). split; [exact Positive|]. intros e E. split; nra.
Qed.

Theorem shading_earns_the_maximum s epsilon cases bound :
  is_epsilon epsilon -> assumed s epsilon cases -> least_use s == 1 ->
  (forall prediction requests, cases prediction requests -> l1_norm s prediction <= bound /\
     forall a, In a (concat requests) -> each s (fun j => use a @ j == 0 \/ use a @ j == 1)) ->
  limsup_at_most 0 cases (fun prediction requests =>
    optimum s requests - GRD s (shaded s (epsilon (length requests)) prediction) requests).
Proof.
  intros [Positive Vanishes] (V & A1 & A2 & Possible) Least Bounded c C.
  destruct (assumption2_bounds_differing s V Least cases A2) as (zeta & Zeta & Few).
  (* The loss will be at most d T times this weight, and σ at most [top]. *)
  set (weight := 1 + max_norm s (largest_use s) + top_reward s * 2 * length (resources s)).
  destruct (small_multiple weight c C) as (d & D & Small). destruct (Small d) as [D1 Dc]; [lra|].
  destruct (small_multiple (Qmax bound 1) zeta Zeta) as (top & Top & Slight).
  destruct (for_large_and _ _ (for_large_and _ _ (A1 d D) (Few d D))
    (for_large_and _ _ (Vanishes top Top) (for_large_above (perfect_dual_constant s / d))))
    as [T0 Large].
  exists T0. intros T L prediction requests Case <-.
  destruct (Large _ L) as [[Accurate Differ] [Tiny Long]].
  destruct (Accurate _ _ Case eq_refl) as (prices & [N Perfect] & Error).
  destruct (Possible _ _ Case) as [Np P]. destruct (Bounded _ _ Case) as [Size U].
  specialize (Positive (length requests)). set (sigma := epsilon (length requests)) in *.
  destruct (Slight sigma) as [Sigma Within]; [lra|].
  destruct (shaded_is_near s sigma prediction) as [Ns Shift]; [lra | exact Np |].
  pose proof (Q.le_max_l bound 1). pose proof (Q.le_max_r bound 1).
  assert (Near : l1_norm s (minus s prediction prices) <= zeta) by nra.
  assert (Near' : sigma * l1_norm s prediction <= zeta) by nra. rewrite <- Shift in Near'.
  pose proof (shading_earns_when_accurate s _ _ _ _ _ _ V P (conj Positive Sigma) Error
    (Differ _ _ Case eq_refl P U _ _ (conj N Near) (conj Ns Near'))) as Loss.
  apply (Qmult_lt_r _ _ d D) in Long. rewrite Qmult_comm, Qmult_div_r in Long by lra.
  apply (Qmult_le_compat_r _ _ (length requests)) in Dc; [|apply rational_nonneg].
  unfold weight in Dc. lra.
Qed.
