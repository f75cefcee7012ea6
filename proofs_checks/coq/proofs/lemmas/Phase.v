(** Greedy between two depletions. Some resources are spent: little is left of them. The ideal
    action on a request is the best one that uses none of those. While the other resources last,
    greedy takes the ideal action or else uses a spent resource, and it can do that only a few
    times. On a balanced sequence, reward and stock thus move at their mean rates. *)
From BothWorlds Require Export Preference Concentration.

Lemma sum_positive {A} (l : list A) f : 0 < sum l f -> exists x, In x l /\ 0 < f x.
Proof.
  induction l as [|x l IH]; simpl; [lra|]. intros Positive.
  destruct (Qlt_le_dec 0 (f x)); [eauto|]. destruct IH as (y & I & Y); [lra | eauto].
Qed.

Section Phase.
Variables (s : setting) (P : law menu) (top least : Q).

(* On the actions of P, f is at most [top], and either 0 or at least [least]. *)
Definition graded (f : action -> Q) := forall request a,
  In request (outcomes P) -> In a (decline :: request) ->
  0 <= f a <= top /\ (0 < f a -> least <= f a).
(* Every finite law has such bounds. *)
Record bounds : Prop := {
  proper : is_law P;
  top_positive : 0 < top;
  least_positive : 0 < least;
  graded_reward : graded reward;
  graded_use : each s (fun j => graded (fun a => use a @ j));
  least_chance : forall p request, In (p, request) P -> 0 < p -> least <= p }.
Hypothesis bounded : bounds.

Section Prices.
Variables (prices : vector) (spent : list nat).
Hypothesis spent_resources : incl spent (resources s).

Definition avoids (a : action) := forallb (fun j => use a @ j <=? 0) spent.
Definition ideal := best s prices avoids.
Definition flow (f : action -> Q) := mean P (fun request => f (ideal request)).
Definition drain (j : nat) := flow (fun a => use a @ j).

Lemma avoids_decline : avoids decline = true.
Proof. apply forallb_forall. intros j _. now rewrite decline_at. Qed.

Lemma avoids_false a : avoids a = false -> exists j, In j spent /\ 0 < use a @ j.
Proof.
  unfold avoids. generalize spent. intros l. induction l as [|j l IH]; simpl; [easy|].
  destruct (leb_spec (use a @ j) 0); [|eauto]. intros (i & I & Uses)%IH. eauto.
Qed.

Lemma ideal_range f request : graded f -> In request (outcomes P) -> 0 <= f (ideal request) <= top.
Proof. intros F I. apply (F request _ I), best_in. Qed.

Lemma flow_range f : graded f -> 0 <= flow f <= top.
Proof.
  intros F. pose proof (proper bounded) as Law.
  rewrite <- (mean_const P Law 0), <- (mean_const P Law top).
  split; apply mean_le; auto; intros; now apply ideal_range.
Qed.

Lemma flow_gap f request :
  graded f -> In request (support P) -> 0 < f (ideal request) -> least * least <= flow f.
Proof.
  intros F Drawn Positive. pose proof (least_positive bounded).
  apply (F request _ (support_outcomes _ _ Drawn) (best_in _ _ _ _)) in Positive.
  apply support_spec in Drawn as (p & I & Chance). apply (least_chance bounded _ _ I) in Chance.
  eapply Qle_trans; [|apply sum_term with (2 := I)]; [simpl; fold ideal in Positive; nra|].
  intros x X. apply Qmult_le_0_compat; [|apply ideal_range; [exact F | now apply in_map]].
  revert x X. apply Forall_forall, bounded.
Qed.

Lemma drain_spent j : In j spent -> drain j == 0.
Proof.
  intros J. pose proof (graded_use bounded j (spent_resources j J)) as Graded.
  rewrite <- (mean_const P (proper bounded) 0). apply mean_eq. intros request I.
  apply Qle_antisym; [|apply (ideal_range _ _ Graded I)].
  assert (Avoids : avoids (ideal request) = true).
  { unfold ideal. destruct (best_allowed s prices avoids request) as [->|[]];
      auto using avoids_decline. }
  now apply Qle_bool_iff, (proj1 (forallb_forall _ _) Avoids).
Qed.

(** * Greedy stays near the ideal actions *)

Lemma ideal_or_spends request stock :
  In request (outcomes P) -> non_negative s stock -> fits s (ideal request) stock = true ->
  let a := taken (decide s request prices stock) in
  a = ideal request \/ least <= sum spent (fun j => use a @ j).
Proof.
  intros I Stock Fits a. destruct (avoids a) eqn:Avoids; [left | right].
  - apply (best_agree s prices (fun a => fits s a stock)); auto using avoids_decline.
    apply fits_spec. intros j J. rewrite decline_at. now apply Stock.
  - assert (Uses := fun j J =>
      graded_use bounded j (spent_resources j J) _ a I (decide_in _ _ _ _)).
    apply avoids_false in Avoids as (j & J & Positive).
    apply Qle_trans with (use a @ j); [now apply Uses|].
    apply (sum_term spent (fun j => use a @ j)); [apply Uses | exact J].
Qed.

(* The stock covers the ideal actions, and [strays] others. *)
Definition covers (stock : vector) (requests : list menu) (strays : Q) := each s (fun j =>
  let need := sum requests (fun request => use (ideal request) @ j) in
  0 < need -> need + top * strays <= stock@j).

Lemma greedy_near_ideal f requests : graded f -> forall stock strays,
  incl requests (outcomes P) -> non_negative s stock ->
  sum spent (fun j => stock@j) <= least * strays -> covers stock requests strays ->
  near (top * strays) (sum (greedy s prices stock requests) (fun p => f (taken p)))
                      (sum requests (fun request => f (ideal request))).
Proof.
  intros F. pose proof (top_positive bounded) as Top. pose proof (least_positive bounded) as Least.
  induction requests as [|r later IH]; intros stock strays Drawn Stock Spare Covers.
  all: assert (Left : 0 <= sum spent (fun j => stock@j)) by (apply sum_nonneg; auto).
  all: assert (Slack : 0 <= top * strays) by (apply Qmult_le_0_compat; nra).
  { unfold near. simpl. lra. }
  apply incl_cons_inv in Drawn as [R Drawn].
  assert (Uses : each s (fun j =>
    0 <= use (ideal r) @ j /\ 0 <= sum later (fun r => use (ideal r) @ j))).
  { intros j J. split; [|apply sum_nonneg; intros];
      apply (ideal_range _ _ (graded_use bounded j J)); auto. }
  assert (Fits : fits s (ideal r) stock = true).
  { apply fits_spec. intros j J. specialize (Uses j J). specialize (Covers j J).
    specialize (Stock j J). cbv beta zeta in *. rewrite sum_cons in Covers. lra. }
  pose proof (ideal_or_spends r stock R Stock Fits) as Cases.
  pose proof (decide_remaining s r prices stock) as After.
  pose proof (decide_in s r prices stock) as Taken.
  rewrite greedy_cons. cbv zeta in *. rewrite !sum_cons.
  specialize (fun strays => IH _ strays Drawn (decide_nonneg s r prices stock Stock)) as Later.
  set (p := decide s r prices stock) in *. clearbody p.
  assert (Fall : sum spent (fun j => remaining_after p @ j) ==
                 sum spent (fun j => stock@j) - sum spent (fun j => use (taken p) @ j)).
  { termwise j J. auto. }
  destruct Cases as [Same|Stray].
  - rewrite Same in *. assert (0 <= sum spent (fun j => use (ideal r) @ j)).
    { apply sum_nonneg. intros j J. now apply Uses, spent_resources. }
    destruct (Later strays); [lra | | unfold near; lra].
    intros j J. specialize (Uses j J). specialize (Covers j J). specialize (After j J).
    cbv beta zeta in *. rewrite sum_cons in Covers. lra.
  - pose proof (proj1 (F r _ R Taken)). pose proof (ideal_range f r F R).
    destruct (Later (strays - 1)); [lra | | unfold near; lra].
    intros j J. specialize (Uses j J). specialize (Covers j J). specialize (After j J).
    pose proof (proj1 (graded_use bounded j J r _ R Taken)).
    cbv beta zeta in *. rewrite sum_cons in Covers. lra.
Qed.

(** * On a balanced sequence *)

(* At most the error is left of each spent resource, and a stray action takes [least] of it. *)
Definition stray_rate := length (resources s) / least.
Definition phase_slack := 1 + top * stray_rate.

Lemma phase_slack_ge : 1 <= phase_slack.
Proof.
  pose proof (top_positive bounded). pose proof (least_positive bounded).
  pose proof (rational_nonneg (length (resources s))).
  assert (0 <= stray_rate) by (apply Qle_shift_div_l; lra). unfold phase_slack. nra.
Qed.

Lemma ideal_near_flow f error requests : graded f -> balanced P top error requests ->
  near error (sum requests (fun request => f (ideal request))) (length requests * flow f).
Proof.
  intros F [_ Windows]. apply (Windows [] requests []); [now rewrite app_nil_r|].
  intros. now apply ideal_range.
Qed.

Lemma greedy_near_flow f error stock requests :
  graded f -> 0 <= error -> balanced P top error requests -> non_negative s stock ->
  NoDup spent -> (forall j, In j spent -> stock@j <= error) ->
  each s (fun j => 0 < length requests -> least * least <= drain j ->
    length requests * drain j + phase_slack * error <= stock@j) ->
  near (phase_slack * error) (sum (greedy s prices stock requests) (fun p => f (taken p)))
                             (length requests * flow f).
Proof.
  intros F Error Balanced Stock Once Spent Lasts. pose proof (least_positive bounded) as Least.
  pose proof (ideal_near_flow f _ _ F Balanced) as Ideal.
  destruct (greedy_near_ideal f requests F stock (stray_rate * error)); auto.
  - apply (incl_tran (proj1 Balanced)), support_outcomes.
  - eapply Qle_trans; [apply sum_le, Spent|]. rewrite sum_const.
    pose proof (proj1 (rational_le _ _) (NoDup_incl_length Once spent_resources)).
    assert (least * stray_rate == length (resources s)) by (apply Qmult_div_r; lra). nra.
  - intros j J need Needed. pose proof (graded_use bounded j J) as Graded.
    destruct (sum_positive _ _ Needed) as (request & I & Uses).
    assert (Length : 0 < length requests) by (destruct requests; easy).
    specialize (Lasts j J Length (flow_gap _ request Graded (proj1 Balanced _ I) Uses)).
    destruct (ideal_near_flow _ _ _ Graded Balanced). unfold need, phase_slack, drain in *. lra.
  - unfold near, phase_slack in *. lra.
Qed.
End Prices.
End Phase.
