(** The shield keeps its promise, and the blend with it.

    Its surplus always covers its reserve. In each period, a random choice among the experts'
    actions would keep that so in the mean, and so the safest choice does too. *)
From BothWorlds Require Export Risk Promise.

Lemma mean_mapped {A B} (h : A -> B) P f : mean (mapped h P) f = mean P (fun x => f (h x)).
Proof. apply sum_map. Qed.

Lemma mapped_twice {A B C} (g : B -> C) (h : A -> B) P :
  mapped g (mapped h P) = mapped (fun x => g (h x)) P.
Proof. apply map_map. Qed.

Lemma outcomes_mapped {A B} (h : A -> B) P : outcomes (mapped h P) = map h (outcomes P).
Proof. unfold outcomes, mapped. now rewrite !map_map. Qed.

Lemma mapped_mixture {A B} (h : A -> B) P : is_mixture P -> is_mixture (mapped h P).
Proof. intros [N W]. split; [now apply Forall_map | unfold mapped; now rewrite sum_map]. Qed.

Lemma risk_mapped {A B} (h : A -> B) P u n stock :
  risk (mapped h P) u n stock = risk P (fun x => u (h x)) n stock.
Proof. unfold risk. rewrite mean_mapped. unfold mapped. now rewrite !sum_map. Qed.

Section Shield.
Variables (s : setting) (best_sale : vector).

(** * Looking no further ahead *)

Definition alike t := Forall2 (fun x x' : Q * expert => fst x = fst x' /\
  stock_of (snd x) = stock_of (snd x') /\ firstn t (plan_by (snd x)) = firstn t (plan_by (snd x'))).

Lemma alike_stocks t P P' : alike t P P' -> mapped stock_of P = mapped stock_of P'.
Proof. induction 1 as [|x x' l l' (W & S & _) _ IH]; simpl; congruence. Qed.

Lemma alike_next t P P' : alike (S t) P P' ->
  mapped advice P = mapped advice P' /\ alike t (mapped (advanced s) P) (mapped (advanced s) P').
Proof.
  induction 1 as [|[w [stock p]] [w' [stock' p']] l l' (W & S & F) _ [IH IH']];
    [repeat constructor|].
  simpl in W, S. subst. destruct p, p'; try discriminate F; [|injection F as -> F];
    (split; [simpl; now rewrite IH | constructor; auto]).
Qed.

Lemma shield_from_causal t : forall P P' stock surplus l l', alike t P P' -> agree t l l' ->
  firstn t (shield_from s best_sale P stock surplus l) =
  firstn t (shield_from s best_sale P' stock surplus l').
Proof.
  induction t as [|t IH]; intros P P' stock surplus l l' Same A; [reflexivity|].
  destruct l, l'; try now destruct A.
  apply agree_cons in A as [<- A]. apply alike_next in Same as [Offered Next].
  cbn [shield_from firstn]. rewrite Offered, (alike_stocks _ _ _ Next), (proj1 A).
  f_equal. now apply IH.
Qed.

Lemma shield_causal experts proposals :
  (forall t l l', agree t l l' -> alike t (experts l) (experts l') /\
                                  agree t (proposals l) (proposals l')) ->
  causal (fun requests => shield s best_sale (experts requests) (proposals requests) requests).
Proof.
  intros H t l l' A. destruct (H t l l' A) as [Same Proposed]. unfold shield, opening.
  rewrite (alike_stocks _ _ _ Same), (budget_agree s t l l' A), (proj1 A).
  now apply shield_from_causal.
Qed.

(** * One period *)

Hypotheses (V : valid s) (Sales : non_negative s best_sale).

Definition usable j (n : nat) (theirs : vector) := Qmin (theirs@j / largest_use s @ j) n.
Definition sound_experts (P : law expert) requests :=
  is_mixture P /\ everywhere P (fun e => feasible s (stock_of e) requests (plan_by e)).

Lemma reserve_of {A} (h : A -> vector) P n stock :
  reserve s best_sale (mapped h P) n stock == sum (resources s) (fun j =>
    best_sale@j * risk P (fun x => usable j n (h x)) n (stock@j / largest_use s @ j)).
Proof. unfold reserve. termwise j J. now rewrite Qred_correct, risk_mapped. Qed.

Lemma per_use_nonneg j : In j (resources s) -> 0 <= / largest_use s @ j.
Proof. intros J. now apply Qinv_le_0_compat, V. Qed.

Lemma usable_nonneg e requests j n : Forall (possible s) requests ->
  feasible s (stock_of e) requests (plan_by e) -> In j (resources s) ->
  0 <= usable j n (stock_of e).
Proof.
  intros F [Plan Within] J. apply Q.min_glb; [|apply rational_nonneg].
  apply Qmult_le_0_compat; [|now apply per_use_nonneg].
  eapply Qle_trans; [apply (plan_use_nonneg s V _ _ j F Plan J) | now apply Within].
Qed.

Lemma expert_advances e request later : feasible s (stock_of e) (request :: later) (plan_by e) ->
  plan_by e = advice e :: plan_by (advanced s e) /\ In (advice e) (decline :: request) /\
  feasible s (stock_of (advanced s e)) later (plan_by (advanced s e)).
Proof.
  destruct e as [stock plan]. intros [Plan Within]. inversion Plan as [|r a l rest I Rest]; subst.
  simpl in *. subst plan. repeat split; auto. intros j J. specialize (Within j J). simpl in *.
  rewrite minus_at by exact J. unfold advice. simpl. lra.
Qed.

Lemma safest_spec (slack : action -> Q) stock offered : forall first,
  let x := fold_left (fun best a =>
    if fits s a stock && negb (slack a <=? slack best) then a else best) offered first in
  (x = first \/ In x offered /\ fits s x stock = true) /\ slack first <= slack x /\
  forall a, In a offered -> fits s a stock = true -> slack a <= slack x.
Proof.
  induction offered as [|b offered IH]; intros first; simpl; [intuition lra|].
  destruct (fits s b stock) eqn:Fits, (leb_spec (slack b) (slack first)); simpl;
    match goal with |- context [fold_left _ _ ?y] => destruct (IH y) as (In & First & Each) end;
    (split; [destruct In as [->|[]]; auto | split; [lra|]]);
    intros a [<-|I] A; auto; congruence || lra.
Qed.

Section OnePeriod.
Variables (P : law expert) (request : menu) (later : list menu) (stock : vector).
Hypotheses (Sound : sound_experts P (request :: later)) (F :
  Forall (possible s) (request :: later)).
Hypothesis Stock : non_negative s stock.

Let n := length later.
Let held a := reserve s best_sale (mapped stock_of (mapped (advanced s) P)) n (minus s stock
  (use a)).
Let option e := if fits s (advice e) stock then advice e else decline.
Let short j := blocked (fun e => use (advice e) @ j / largest_use s @ j)
  (stock@j / largest_use s @ j).
Let insured e := sum (resources s) (fun j => best_sale@j * short j e).

Lemma advice_bounds e j : In e (outcomes P) -> In j (resources s) ->
  0 <= use (advice e) @ j <= largest_use s @ j.
Proof.
  intros I. apply (possible_bounds s request _ V (Forall_inv F)).
  apply (expert_advances e request later), Sound, I.
Qed.

Lemma reserve_falls : chance P (fun e => held (option e)) (held decline) + mean P insured
  <= reserve s best_sale (mapped stock_of P) (S n) stock.
Proof.
  unfold chance, held, insured. rewrite mapped_twice.
  rewrite (mean_eq P _ _ (fun e _ => reserve_of _ P n _)), !reserve_of, !mean_of_sum.
  termwise j J. rewrite <- !mean_scale. pose proof (per_use_nonneg j J) as Per.
  eapply Qle_trans; [|rewrite Qmult_comm; apply Qmult_le_compat_r; [|now apply Sales];
    apply (risk_falls P (proj1 Sound) _ (fun e => usable j n (stock_of (advanced s e)))
      (fun e => use (advice e) @ j / largest_use s @ j)
      (fun e => minus s stock (use (option e)) @ j / largest_use s @ j) _
      (minus s stock (use decline) @ j / largest_use s @ j))].
  - unfold chance, short. apply Qle_lteq. right.
    change (fun x => blocked ?f ?y x) with (blocked f y). ring.
  - intros e I. pose proof (advice_bounds e j I J) as Use.
    destruct (share_spec _ _ Use) as [Share _].
    destruct (expert_advances e request later (proj2 Sound e I)) as (_ & _ & Next).
    split; [now apply (usable_nonneg _ later); [apply (Forall_inv_tail F)| |]|].
    split; [exact Share|].
    unfold usable, option. cbn [advanced stock_of]. rewrite !minus_at, rational_S by exact J. split.
    + set (rest := (_ - _) / _). pose proof (Q.le_min_l rest n). pose proof (Q.le_min_r rest n).
      apply Q.min_glb; unfold rest, Qdiv in *; lra.
    + unfold Qdiv in *. destruct (fits _ _ _); rewrite ?decline_at; lra.
  - rewrite minus_at, decline_at by exact J. unfold Qdiv. lra.
Qed.

Lemma blocked_is_insured e : In e (outcomes P) ->
  reward (advice e) - beyond s best_sale (advice e) <= reward (option e) + insured e.
Proof.
  intros I. assert (N : forall j, In j (resources s) -> 0 <= best_sale@j * short j e).
  { intros j J. apply Qmult_le_0_compat; [now apply Sales|]. unfold short, blocked.
    destruct (_ <=? _); [lra | now apply share_spec, advice_bounds]. }
  unfold option, insured, beyond. set (excess := fun j => if _ <=? 0 then _ else _).
  destruct (fits s (advice e) stock) eqn:Fits.
  { pose proof (sum_nonneg _ _ N). pose proof (maximum_nonneg (resources s) excess). lra. }
  apply fits_false in Fits as (j & J & Short). pose proof (sum_term _ _ j N J) as Term.
  pose proof (maximum_ge _ excess j J) as Most. unfold excess at 1 in Most.
  pose proof (Stock j J). pose proof (advice_bounds e j I J). cbv beta in *.
  assert (0 < / largest_use s @ j) by (apply Qinv_lt_0_compat; lra).
  unfold short at 1, blocked in Term. destruct (leb_spec (use (advice e) @ j) 0); [lra|].
  destruct (leb_spec (use (advice e) @ j / largest_use s @ j) (stock@j / largest_use s @ j));
    [unfold Qdiv in *; nra | simpl; lra].
Qed.

Lemma safest_is_safe x : - held decline <= reward x - held x ->
  everywhere P (fun e => fits s (advice e) stock = true ->
                         reward (advice e) - held (advice e) <= reward x - held x) ->
  mean P (fun e => reward (advice e) - beyond s best_sale (advice e))
  - reserve s best_sale (mapped stock_of P) (S n) stock <= reward x - held x.
Proof.
  intros Decline Each. pose proof reserve_falls.
  assert (chance P (fun e => reward (option e) - held (option e)) (- held decline)
          <= reward x - held x).
  { apply (chance_at_most P (proj1 Sound)); [|exact Decline]. intros e I. specialize (Each e I).
    unfold option. cbv beta in Each. destruct (fits _ _ _); [auto | simpl; lra]. }
  assert (mean P (fun e => reward (advice e) - beyond s best_sale (advice e)) <=
    mean P (fun e => reward (option e) - held (option e)) + mean P (fun e => held (option e))
    + mean P insured).
  { rewrite !mean_add. apply (mean_mono P (proj1 Sound)). intros e I%blocked_is_insured. lra. }
  unfold chance in *. lra.
Qed.
End OnePeriod.

(** * The whole run *)

Definition covered (plan : list action) := sum plan (fun a => reward a - beyond s best_sale a).

Lemma shield_from_keeps requests proposals : is_plan requests proposals ->
  forall P stock surplus, Forall (possible s) requests -> sound_experts P requests ->
  non_negative s stock -> reserve s best_sale (mapped stock_of P)
    (length requests) stock <= surplus ->
  let plan := shield_from s best_sale P stock surplus proposals in
  feasible s stock requests plan /\
  mean P (fun e => covered (plan_by e)) - surplus <= sum plan reward.
Proof.
  induction 1 as [|request proposal later rest Proposed Rest IH];
    intros P stock surplus F Sound Stock Covers; pose proof Sound as [Mix Feasible].
  { split; [now apply feasible_nil|]. rewrite reserve_of in Covers. simpl.
    assert (mean P (fun e => covered (plan_by e)) <= 0).
    { apply mixture_le; [exact Mix | lra|]. intros e [Plan _]%Feasible. now inversion Plan. }
    assert (0 <= surplus); [|lra]. eapply Qle_trans; [|exact Covers]. apply sum_nonneg. intros j J.
    apply Qmult_le_0_compat; [now apply Sales|]. apply (risk_bounds P Mix). intros e I.
    apply (usable_nonneg e []); auto. }
  pose proof (fun e I => expert_advances e request later (Feasible e I)) as Next.
  cbn [shield_from]. rewrite (plan_length _ _ Rest), mean_mapped, outcomes_mapped.
  set (owed := mean P (fun e => reward (advice e))).
  set (held a := reserve s best_sale (mapped stock_of (mapped (advanced s) P)) (length later)
                         (minus s stock (use a))).
  set (slack a := surplus + reward a - owed - held a).
  set (lost := mean P (fun e => beyond s best_sale (advice e))). set (x := if _ && _ then _ else _).
  assert (Lost : 0 <= lost) by (apply (mean_nonneg P Mix); intros e _; apply maximum_nonneg).
  assert (Owed : mean P (fun e => reward (advice e) - beyond s best_sale
    (advice e)) == owed - lost).
  { unfold owed, lost, mean. termwise e I. lra. }
  assert (X : In x (decline :: request) /\ fits s x stock = true /\ - lost <= slack x).
  { unfold x. destruct (_ && _) eqn:Accept.
    { apply andb_prop in Accept as [Fits Slack%Qle_bool_iff]. unfold slack, held.
      repeat split; auto.
      lra. }
    destruct (safest_spec slack stock (map advice (outcomes P)) decline) as (In & Decline & Each).
    set (y := fold_left _ _ _) in *. apply and_assoc. split.
    - destruct In as [->|[(e & <- & I)%in_map_iff Fits]]; [|split; [apply Next, I | exact Fits]].
      split; [now left|]. apply fits_spec. intros j J. rewrite decline_at. now apply Stock.
    - pose proof (safest_is_safe P request later stock Sound F Stock y) as Safe.
      rewrite Owed in Safe. unfold slack, held in *. cbn [reward decline length] in *.
      specialize (Safe ltac:(lra)). lapply Safe; [lra|].
      intros e I Fits. specialize (Each _ (in_map advice _ _ I) Fits). lra. }
  clearbody x. destruct X as (On & Fits & Slack). fold (held x) (slack x).
  destruct (IH (mapped (advanced s) P) (minus s stock (use x))
    (Qred (surplus + reward x - owed + Qmax (- slack x) 0)) (Forall_inv_tail F)) as [Plan Earns].
  - split; [now apply mapped_mixture|]. intros e. rewrite outcomes_mapped.
    intros (e' & <- & I)%in_map_iff. apply Next, I.
  - intros j J. rewrite minus_at by exact J. pose proof (proj1 (fits_spec s _ _) Fits j J).
    cbv beta in *. lra.
  - rewrite Qred_correct. pose proof (Q.le_max_l (- slack x) 0). unfold slack, held in *. lra.
  - split; [now apply feasible_cons|]. rewrite sum_cons. set (total := sum _ reward) in *.
    rewrite Qred_correct, mean_mapped in Earns.
    assert (Qmax (- slack x) 0 <= lost) by (apply Q.max_lub; lra).
    assert (mean P (fun e => covered (plan_by e)) ==
            owed - lost + mean P (fun e => covered (plan_by (advanced s e)))); [|lra].
    rewrite <- Owed, mean_add. apply mean_eq. intros e I. now rewrite (proj1 (Next e I)).
Qed.

Lemma shield_keeps P proposals requests :
  Forall (possible s) requests -> is_plan requests proposals -> sound_experts P requests ->
  let plan := shield s best_sale P proposals requests in
  feasible s (budget s requests) requests plan /\
  mean P (fun e => covered (plan_by e)) - opening s best_sale P requests <= sum plan reward.
Proof.
  intros F Plan Sound. apply shield_from_keeps; auto using budget_nonneg.
  pose proof (maximum_nonneg (resources s) (at_stake s best_sale)). unfold opening. lra.
Qed.

Lemma opening_at_most P requests : Forall (possible s) requests -> sound_experts P requests ->
  each s (fun j => mean P (fun e => stock_of e @ j) <= budget s requests @ j) ->
  opening s best_sale P requests <= shield_cost s best_sale (length requests).
Proof.
  intros F [Mix Feasible] Claims. apply Qplus_le_l. rewrite reserve_of. termwise j J.
  set (T := length requests). set (B := rate s @ j * T / largest_use s @ j).
  pose proof (per_use_nonneg j J) as Per. pose proof (rate_pos s V j J).
  pose proof (rational_nonneg T).
  assert (Budget : budget s requests @ j / largest_use s @ j == B) by now rewrite budget_at.
  assert (N : everywhere P (fun e => 0 <= usable j T (stock_of e))).
  { intros e I. apply (usable_nonneg e requests); auto. }
  assert (Mean : mean P (fun e => usable j T (stock_of e)) <= B).
  { rewrite <- Budget. eapply Qle_trans; [|apply Qmult_le_compat_r;
      [apply (Claims j J) | exact Per]].
    rewrite Qmult_comm, mean_scale. apply (mean_mono P Mix). intros e _.
    rewrite Qmult_comm. apply Q.le_min_l. }
  pose proof (Sales j J) as Sale. cbv beta in Sale. unfold at_stake.
  destruct (leb_spec (largest_use s @ j) (rate s @ j)) as [Ample|_].
  - apply Qle_trans with (best_sale@j * 0); [|unfold Qdiv; lra].
    rewrite !(Qmult_comm (best_sale@j)). apply Qmult_le_compat_r; [|exact Sale].
    destruct (Qlt_le_dec 0 (largest_use s @ j)).
    + rewrite risk_none; [lra|]. right. rewrite Budget. apply Qle_shift_div_l; nra.
    + eapply Qle_trans; [apply (risk_bounds P Mix _ _ _ N)|]. eapply Qle_trans; [exact Mean|].
      assert (Z : largest_use s @ j == 0) by (apply Qle_antisym; [assumption | now apply V]).
      unfold B. rewrite Z. unfold Qdiv. change (/ 0) with 0. lra.
  - set (c := root _). unfold Qdiv at 2. rewrite <- Qmult_assoc, !(Qmult_comm (best_sale@j)).
    apply Qmult_le_compat_r; [|exact Sale]. apply (risk_at_the_start P Mix _ _ _ _ N); [lra|].
    destruct (floor_spec B) as [_ Floor]; [apply Qmult_le_0_compat; [nra | exact Per]|].
    assert (Root : (2 + floor B <= c * c)%nat) by (apply Nat.sqrt_up_spec; lia).
    apply rational_le in Root. rewrite rational_mul, rational_add in Root.
    change (rational 2) with 2 in Root. lra.
Qed.

Lemma all_covered requests plan : is_plan requests plan ->
  (forall a, In a (concat requests) -> beyond s best_sale a <= 0) ->
  sum plan reward <= covered plan.
Proof.
  induction 1 as [|r a later rest I _ IH]; intros H; [apply Qle_refl|]. unfold covered in *. simpl.
  specialize (IH (fun b B => H b (in_or_app _ _ _ (or_intror B)))).
  assert (beyond s best_sale a <= 0); [|lra].
  destruct I as [<-|I]; [|apply H, in_or_app; now left].
  apply maximum_le; [lra|]. intros j _. now rewrite decline_at.
Qed.

(* Experts whose weighted stocks fit into the budget, and proposals, that are all made online. *)
Theorem shield_of_runs experts proposals T :
  (forall t l l', agree t l l' -> alike t (experts l) (experts l') /\
                                  agree t (proposals l) (proposals l')) ->
  (forall l, Forall (possible s) l -> is_plan l (proposals l) /\ sound_experts (experts l) l /\
     each s (fun j => mean (experts l) (fun e => stock_of e @ j) <= budget s l @ j)) ->
  let run l := shield s best_sale (experts l) (proposals l) l in
  online s T run /\
  forall l, length l = T -> Forall (possible s) l ->
    (forall a, In a (concat l) -> beyond s best_sale a <= 0) ->
    mean (experts l) (fun e => sum (plan_by e) reward) - shield_cost s best_sale T
    <= sum (run l) reward.
Proof.
  intros Causal Sound run. split.
  { apply (causal_is_online s V); [now apply shield_causal|]. intros l F.
    apply shield_keeps; auto; now apply Sound. }
  intros l <- F Covered. destruct (Sound l F) as (Plan & Experts & Claims).
  destruct (shield_keeps _ _ _ F Plan Experts) as [_ Earns].
  pose proof (opening_at_most _ _ F Experts Claims).
  assert (mean (experts l) (fun e => sum (plan_by e) reward)
          <= mean (experts l) (fun e => covered (plan_by e))); [|unfold run; lra].
  apply (mean_mono _ (proj1 Experts)). intros e I. apply (all_covered l); [|exact Covered].
  now apply Experts.
Qed.
End Shield.

Lemma wishes_are_a_plan choose requests :
  forall past, is_plan requests (wishes choose past requests).
Proof.
  induction requests as [|r later IH]; intros past; constructor; [|apply IH].
  destruct (nth_in_or_default (choose past r) r decline); [now right | now left].
Qed.

Lemma wishes_causal choose t : forall past l l', agree t l l' ->
  agree t (wishes choose past l) (wishes choose past l').
Proof.
  induction t as [|t IH]; intros past l l' A.
  { split; [|reflexivity]. rewrite !(plan_length _ _ (wishes_are_a_plan _ _ _)). apply A. }
  destruct l, l'; try now destruct A.
  apply agree_cons in A as [<- A]. apply agree_cons. auto.
Qed.

Theorem shield_keeps_its_promise : forall s best_sale (experts : law expert) proposals requests,
  valid s -> non_negative s best_sale -> Forall (possible s) requests ->
  Forall (fun x => 0 <= fst x) experts -> sum experts fst <= 1 -> In proposals (plans requests) ->
  (forall e, In e (outcomes experts) ->
     In (plan_by e) (plans requests) /\ within s (stock_of e) (plan_by e) = true) ->
  let plan := shield s best_sale experts proposals requests in
  within s (budget s requests) plan = true /\
  mean experts (fun e => sum (plan_by e) (fun a => reward a - beyond s best_sale a))
  - opening s best_sale experts requests <= sum plan reward.
Proof.
  intros s best_sale experts proposals requests V Sales F N W Plan%plans_spec Each.
  destruct (shield_keeps s best_sale V Sales experts proposals requests F Plan) as [[_ Within]
      Earns].
  - repeat split; auto; [apply plans_spec | apply within_spec]; now apply Each.
  - split; [now apply within_spec | exact Earns].
Qed.

Theorem shield_earns : forall s best_sale prediction trust (inner : policy) T,
  valid s -> non_negative s best_sale -> 0 <= trust <= 1 ->
  let run := shielded s best_sale prediction trust inner in
  online s T run /\
  forall requests, length requests = T -> Forall (possible s) requests ->
    (forall a, In a (concat requests) -> beyond s best_sale a <= 0) ->
    trust * GRD s prediction requests + (1 - trust) * optimum s requests / alpha_star s
    - shield_cost s best_sale T <= sum (run requests) reward.
Proof.
  intros s best_sale prediction trust inner T V Sales Trust run.
  pose proof (alpha_star_ge_1 s). set (w := (1 - trust) / alpha_star s).
  assert (W : w * alpha_star s == 1 - trust) by (unfold w; field; lra). assert (0 <= w) by nra.
  destruct (shield_of_runs s best_sale V Sales (trusted s prediction trust) (wishes inner []) T)
    as [Online Earns].
  - intros t l l' A. split; [|now apply wishes_causal].
    repeat constructor; cbn [snd stock_of plan_by].
    + now apply (budget_agree s t).
    + now apply greedy_plan_causal.
    + now rewrite (proj1 A).
    + now rewrite !firstn_map, (proj2 A).
  - intros l F. split; [apply wishes_are_a_plan|]. split; [split|].
    + split; [repeat constructor|]; simpl; fold w; nra.
    + intros e [<-|[<-|[]]]; [now apply greedy_plan_feasible|]. split; [apply top_plan_is_plan|].
      intros j J. cbn [snd stock_of plan_by]. rewrite entries_at, sum_map, Qmult_comm by exact J.
      rewrite <- sum_const. termwise r I.
      apply (possible_bounds s r _ V);
        [now apply (proj1 (Forall_forall _ _) F) | apply decide_in | auto].
    + intros j J. unfold mean, trusted. rewrite !sum_cons, sum_nil. cbn [fst snd stock_of]. fold w.
      rewrite entries_at, budget_at by exact J. pose proof (largest_use_le_alpha_star s V j J).
      assert (w * largest_use s @ j <= (1 - trust) * rate s @ j) by (rewrite <- W; nra).
      pose proof (rational_nonneg (length l)). nra.
  - split; [exact Online|]. intros l L F Covered. eapply Qle_trans; [|exact (Earns l L F Covered)].
    unfold mean, trusted. rewrite !sum_cons, sum_nil. cbn [fst snd plan_by].
    rewrite plan_of_earns, sum_map. pose proof (optimum_le_top_total s V l F) as Top.
    unfold top_total in Top. unfold GRD, w, Qdiv in *. nra.
Qed.

Theorem blend_earns : forall s best_sale (mix : list (Q * policy)) T,
  valid s -> non_negative s best_sale -> Forall (fun x => 0 <= fst x) mix -> sum mix fst <= 1 ->
  let run requests := blend s best_sale
    (mapped (fun choose => play s choose [] (budget s requests) requests) mix) requests in
  online s T run /\
  forall requests, length requests = T -> Forall (possible s) requests ->
    (forall a, In a (concat requests) -> beyond s best_sale a <= 0) ->
    ALG s mix requests - shield_cost s best_sale T <= sum (run requests) reward.
Proof.
  intros s best_sale mix T V Sales N W run. assert (Mix : is_mixture mix) by now split.
  pose (plans l := mapped (fun choose => play s choose [] (budget s l) l) mix).
  pose (offers l := map (fun t => mapped (fun plan => nth t plan decline) (plans l)) (seq 0
    (length l))).
  assert (Feasible : forall l plan, In plan (outcomes (plans l)) -> feasible s (budget s l) l plan).
  { intros l plan. unfold plans. rewrite outcomes_mapped. intros (choose & <- & _)%in_map_iff.
    now apply play_feasible, budget_nonneg. }
  assert (Plan : forall l, is_plan l (track s [] (offers l))).
  { intros l. apply track_is_plan. rewrite <- (list_by_places l []) at 1. unfold offers.
    induction (seq 0 (length l)); constructor; [|assumption]. intros b. rewrite outcomes_mapped.
    intros (plan & <- & I)%in_map_iff. now apply plan_nth, Feasible. }
  destruct (shield_of_runs s best_sale V Sales (fun l => mapped (Expert (budget s l)) (plans l))
    (fun l => track s [] (offers l)) T) as [Online Earns].
  - intros t l l' A. split; [|split].
    + unfold plans. clear - A. induction mix as [|x others IH]; constructor; [|exact IH].
      repeat split; [now apply (budget_agree s t) | now apply played_causal].
    + rewrite !(plan_length _ _ (Plan _)). apply A.
    + unfold offers, plans. rewrite !track_firstn, !firstn_map, (proj1 A). f_equal.
      apply map_ext_in. intros i I%in_firstn_seq. rewrite !mapped_twice. apply map_ext. intros x.
      now rewrite <- (nth_early i t), (played_causal s (snd x) t l l' A), nth_early.
  - intros l F. split; [apply Plan|]. split; [split|].
    + now apply mapped_mixture, mapped_mixture.
    + intros e. rewrite outcomes_mapped. intros (plan & <- & I)%in_map_iff. now apply Feasible.
    + intros j J. rewrite mean_mapped.
      apply mixture_le; [now apply mapped_mixture | now apply budget_nonneg | intros;
        apply Qle_refl].
  - split; [exact Online|]. intros l L F Covered. specialize (Earns l L F Covered).
    unfold plans at 1 in Earns. now rewrite !mean_mapped in Earns.
Qed.
