(** What [rounded_within] guarantees: it keeps within the stock, earns nearly the weighted mean of
    its plans' rewards, and looks no further ahead than they do.

    The weights shrink by a factor that leaves room for the largest drift. If that factor is 0,
    there may be no such room, but then every period is declined. *)
From BothWorlds Require Export Tracking Online Prop3.

Lemma list_by_places {A} (l : list A) default :
  map (fun t => nth t l default) (seq 0 (length l)) = l.
Proof.
  induction l as [|x l IH]; [reflexivity|]. cbn [length seq map].
  rewrite <- seq_shift, map_map. simpl. now rewrite IH.
Qed.

Lemma in_firstn_seq t n : forall start T, In t (firstn n (seq start T)) -> (t < start + n)%nat.
Proof.
  induction n as [|n IH]; intros start [|T]; simpl; try tauto. intros [<-|I]; [|apply IH in I]; lia.
Qed.

Lemma plan_nth requests plan : is_plan requests plan ->
  forall t, In (nth t plan decline) (decline :: nth t requests []).
Proof. induction 1 as [|r a later plan I _ IH]; intros [|t]; try apply IH; auto; now left. Qed.

(** * The offers *)

Definition offer (keep : Q) (mix : list (Q * list action)) (t : nat) :=
  map (fun '(weight, plan) => (keep * weight, nth t plan decline)) mix.

Lemma mean_offer keep mix t f :
  mean (offer keep mix t) f == keep * mean mix (fun plan => f (nth t plan decline)).
Proof. unfold mean, offer. rewrite sum_map. termwise x I. destruct x. simpl. lra. Qed.

Lemma offer_is_mixture keep mix t :
  0 <= keep <= 1 -> is_mixture mix -> is_mixture (offer keep mix t).
Proof.
  intros K [N W]. split.
  - apply Forall_map. revert N. apply Forall_impl. intros [weight plan]. simpl. nra.
  - apply Qle_trans with (keep * sum mix fst); [|nra].
    unfold offer. rewrite sum_map. termwise x I. destruct x. simpl. lra.
Qed.

Section Offers.
Variables (requests : list menu) (mix : list (Q * list action)).
Hypothesis mix_plans : forall plan, In plan (outcomes mix) -> is_plan requests plan.

Lemma offer_on_menu keep t : incl (outcomes (offer keep mix t)) (decline :: nth t requests []).
Proof.
  intros a I. unfold outcomes, offer in I. rewrite map_map in I.
  apply in_map_iff in I as ([weight plan] & <- & I). apply plan_nth, mix_plans, (in_map snd _ _ I).
Qed.

Lemma offers_total keep f :
  sum (map (offer keep mix) (seq 0 (length requests))) (fun offered => mean offered f) ==
  keep * mean mix (fun plan => sum plan f).
Proof.
  rewrite sum_map, (sum_eq _ _ _ (fun t _ => mean_offer keep mix t f)), <- sum_scale.
  rewrite <- (mean_of_sum mix _ (fun plan t => f (nth t plan decline))).
  apply Qmult_comp; [reflexivity|]. apply mean_eq. intros plan I.
  rewrite <- (plan_length _ _ (mix_plans plan I)), <- (sum_map (fun t => nth t plan decline)).
  now rewrite list_by_places.
Qed.
End Offers.

Section RoundedWithin.
Variable s : setting.

Definition shortage (stock : vector) (span j : nat) :=
  1 - (stock@j - drift_bound s span * largest_use s @ j) / (rate s @ j * span).
Definition shrink stock span := Qmax 0 (1 - maximum (resources s) (shortage stock span)).

Lemma rounded_within_tracks stock span T mix :
  rounded_within s stock span T mix = track s [] (map (offer (shrink stock span) mix) (seq 0 T)).
Proof. reflexivity. Qed.

(** * Looking no further ahead *)

Lemma track_firstn n : forall drift offers,
  firstn n (track s drift offers) = track s drift (firstn n offers).
Proof.
  induction n as [|n IH]; intros drift [|offered later]; try reflexivity.
  rewrite firstn_cons, !track_cons, firstn_cons. now rewrite IH.
Qed.

Theorem rounded_within_causal stock span T n mix mix' :
  Forall2 (fun x x' => fst x = fst x' /\ firstn n (snd x) = firstn n (snd x')) mix mix' ->
  firstn n (rounded_within s stock span T mix) = firstn n (rounded_within s stock span T mix').
Proof.
  intros H. rewrite !rounded_within_tracks, !track_firstn, !firstn_map. f_equal.
  apply map_ext_in. intros t I. apply in_firstn_seq in I.
  induction H as [|[weight plan] [weight' plan'] others others' [W P] _ IH]; [reflexivity|].
  simpl in *. now rewrite IH, W, <- (nth_early t n), P, nth_early.
Qed.

(** * How far the weights shrink *)

Hypothesis V : valid s.

Lemma shrink_bounds stock span : 0 <= shrink stock span <= 1.
Proof.
  pose proof (maximum_nonneg (resources s) (shortage stock span)).
  split; [apply Q.le_max_l | apply Q.max_lub; lra].
Qed.

Lemma shortage_spec stock (span : nat) j : 0 < span -> In j (resources s) ->
  (1 - shortage stock span j) * (rate s @ j * span) ==
  stock@j - drift_bound s span * largest_use s @ j.
Proof. intros Span J. pose proof (rate_pos s V j J). unfold shortage. field. lra. Qed.

Lemma shrink_leaves_room stock (span : nat) : 0 < span -> shrink stock span == 0 \/ each s (fun j =>
  shrink stock span * (rate s @ j * span) + drift_bound s span * largest_use s @ j <= stock@j).
Proof.
  intros Span. unfold shrink.
  destruct (max_cases 0 (1 - maximum (resources s) (shortage stock span))) as [[_ E]|[_ E]];
    [|auto].
  right. intros j J. rewrite E. pose proof (shortage_spec stock span j Span J).
  pose proof (maximum_ge _ (shortage stock span) j J).
  assert (0 < rate s @ j * span) by (pose proof (rate_pos s V j J); nra). nra.
Qed.

Lemma shrink_loses stock (span : nat) behind : 0 <= behind ->
  each s (fun j => rate s @ j * (span - behind) <= stock@j) ->
  (1 - shrink stock span) * span <= behind + alpha_star s * drift_bound s span.
Proof.
  intros B Stock. pose proof (alpha_star_ge_1 s). pose proof (drift_bound_nonneg s span).
  destruct (Nat.eq_0_gt_0_cases span) as [->|Span]; [rewrite rational_0; nra|].
  apply rational_lt in Span. rewrite rational_0 in Span.
  apply Qle_trans with (maximum (resources s) (shortage stock span) * span).
  { apply Qmult_le_compat_r; [|lra]. unfold shrink.
    pose proof (Q.le_max_r 0 (1 - maximum (resources s) (shortage stock span))). lra. }
  destruct (maximum_attained (resources s) (shortage stock span)) as [->|(j & J & ->)]; [nra|].
  apply (Qmult_le_l _ _ _ (rate_pos s V j J)).
  pose proof (shortage_spec stock span j Span J). specialize (Stock j J). cbv beta in Stock.
  pose proof (largest_use_le_alpha_star s V j J). nra.
Qed.

Lemma rounding_cost_nonneg T : 0 <= rounding_cost s T.
Proof.
  apply Qmult_le_0_compat; [|apply V].
  pose proof (drift_bound_nonneg s T). pose proof (alpha_star_ge_1 s). nra.
Qed.

Lemma rounding_cost_mono T T' : (T <= T')%nat -> rounding_cost s T <= rounding_cost s T'.
Proof.
  intros L. apply Qmult_le_compat_r; [|apply V].
  pose proof (drift_bound_mono s T T' L). pose proof (alpha_star_ge_1 s). nra.
Qed.

(** * The stock and the reward *)

Variables (stock : vector) (span : nat) (requests : list menu) (mix : list (Q * list action)).
Hypotheses (F : Forall (possible s) requests) (L : (length requests <= span)%nat).
Hypothesis mixture : is_mixture mix.
Hypothesis mix_plans : forall plan, In plan (outcomes mix) -> is_plan requests plan.

Let offers := map (offer (shrink stock span) mix) (seq 0 (length requests)).
Let mixed := rounded_within s stock span (length requests) mix.

Lemma offers_length : (length offers <= span)%nat.
Proof. unfold offers. now rewrite map_length, seq_length. Qed.

Lemma offers_sound : Forall (sound s) offers.
Proof.
  apply Forall_map, Forall_forall. intros t I. apply in_seq in I.
  split; [apply offer_is_mixture; auto using shrink_bounds|].
  intros a A. apply (possible_bounds s (nth t requests []) a V).
  { apply Forall_nth; [exact F | lia]. }
  revert a A. apply incl_cons; [now left | now apply offer_on_menu].
Qed.

Lemma mixed_excess f : excess s [] offers f ==
  sum mixed f - shrink stock span * mean mix (fun plan => sum plan f).
Proof. now rewrite <- (offers_total requests). Qed.

Lemma mixed_is_plan : is_plan requests mixed.
Proof.
  apply track_is_plan. rewrite <- (list_by_places requests []) at 1.
  induction (seq 0 (length requests)); constructor; [now apply offer_on_menu | assumption].
Qed.

Theorem rounded_within_feasible : non_negative s stock ->
  each s (fun j => mean mix (fun plan => sum plan (fun a => use a @ j)) <= rate s @ j * span) ->
  feasible s stock requests mixed.
Proof.
  intros N Need. split; [apply mixed_is_plan|]. intros j J.
  destruct (Nat.eq_0_gt_0_cases span) as [Empty|Span].
  { unfold mixed. replace (length requests) with O by lia. now apply N. }
  apply rational_lt in Span. destruct (shrink_leaves_room stock span Span) as [Z|Room].
  - unfold mixed. rewrite rounded_within_tracks, track_weightless.
    + rewrite sum_repeat, decline_at, Qmult_0_r. now apply N.
    + apply Forall_map, Forall_forall. intros t _ f. rewrite mean_offer, Z. lra.
    + now intros [].
  - pose proof (track_spends s V offers span j offers_sound offers_length J) as Drift.
    rewrite mixed_excess in Drift. specialize (Need j J). specialize (Room j J). cbv beta in *.
    pose proof (shrink_bounds stock span). nra.
Qed.

(* The stock may be [behind] periods short of the budget of the span. *)
Theorem rounded_within_earns behind : 0 <= behind ->
  each s (fun j => rate s @ j * (span - behind) <= stock@j) ->
  mean mix (fun plan => sum plan reward) - behind * top_reward s - rounding_cost s span
  <= sum mixed reward.
Proof.
  intros B Stock. pose proof (top_reward_nonneg s V) as Top.
  pose proof (track_earns s V offers span offers_sound offers_length) as Drift.
  rewrite mixed_excess in Drift. set (total := mean mix _) in *.
  assert (Total : total <= span * top_reward s).
  { apply mixture_le; [exact mixture | pose proof (rational_nonneg span); nra|]. intros plan I.
    destruct (plan_reward_bounds s requests plan V F (mix_plans plan I)).
    pose proof (proj1 (rational_le _ _) L). nra. }
  pose proof (Qmult_le_compat_r _ _ _ (shrink_loses stock span behind B Stock) Top).
  pose proof (shrink_bounds stock span). unfold rounding_cost. nra.
Qed.
End RoundedWithin.
