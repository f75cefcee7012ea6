(** Proposition 1 for one resource, when no price makes two requests tie. Take a fine grid of
    prices, and the first on it at which the best actions fit the budget together. Just above that
    price greedy is never blocked, and just below it the best actions overspend. In between there is
    only one price of a tie, so only one request changes its action. What greedy leaves is thus
    worth at most r̄ for that request, and r̄ for the width of the grid. *)
From BothWorlds Require Export OneResource Lemma1.

Lemma least_positive (l : list Q) : exists gap, 0 < gap /\ forall x, In x l -> x < gap -> x <= 0.
Proof.
  induction l as [|y l (gap & G & H)]; [now exists 1|].
  destruct (Qlt_le_dec 0 y).
  - exists (Qmin y gap). split; [now apply Q.min_glb_lt|].
    intros x [<-|I] []%Q.min_glb_lt_iff; [lra | auto].
  - exists gap. split; [auto|]. intros x [<-|I]; auto.
Qed.

(* A narrow enough interval holds at most one value of a list. *)
Lemma isolated (l : list Q) : exists gap, 0 < gap /\ forall low high, high - low < gap ->
  exists value, low <= value /\ forall x, In x l -> low <= x <= high -> x == value.
Proof.
  destruct (least_positive (map (fun '(x, y) => x - y) (list_prod l l))) as (gap & G & Apart).
  exists gap. split; [auto|]. intros low high Narrow.
  destruct (find (fun x => (low <=? x) && (x <=? high)) l) as [y|] eqn:F.
  - apply find_some in F as (Iy & F). rewrite andb_true_iff, !Qle_bool_iff in F.
    exists y. split; [lra|]. intros x Ix Inside.
    pose proof (Apart _ (in_map _ _ (x, y) (in_prod _ _ _ _ Ix Iy))).
    pose proof (Apart _ (in_map _ _ (y, x) (in_prod _ _ _ _ Iy Ix))). cbv beta iota in *. lra.
  - exists low. split; [lra|]. intros x I Inside. apply (find_none _ _ F) in I.
    now rewrite <- not_true_iff_false, andb_true_iff, !Qle_bool_iff in I.
Qed.

Lemma first_crossing (f : nat -> Q) level n : f n <= level ->
  exists i, f i <= level /\ (i = O \/ level < f (pred i)).
Proof.
  induction n as [|n IH]; intros H; [eauto|].
  destruct (Qlt_le_dec level (f n)); [exists (S n)|]; auto.
Qed.

(** * Best actions, with no regard to the budget *)

Definition best (price : Q) (request : menu) :=
  fold_right (fun a b => if gain price a <=? gain price b then b else a) decline request.
Definition demand price (requests : list menu) := sum requests (fun r => used (best price r)).
Definition income price (requests : list menu) := sum requests (fun r => reward (best price r)).
Definition tie_price (a b : action) := (reward a - reward b) / (used a - used b).

Lemma best_in price request : In (best price request) (decline :: request).
Proof. induction request; simpl in *; [|destruct (_ <=? _)]; tauto. Qed.

Lemma best_ge price request a :
  In a (decline :: request) -> gain price a <= gain price (best price request).
Proof.
  induction request as [|b r IH]; [intros [<-|[]]; apply Qle_refl|].
  cbn [best fold_right]. fold (best price r).
  intros I. assert (Cases : b = a \/ In a (decline :: r)) by (simpl in *; tauto).
  destruct (leb_spec (gain price b) (gain price (best price r))), Cases as [<-|?%IH]; lra.
Qed.

Section OneResource.
Variable s : setting.
Hypotheses (V : valid s) (One : length (rate s) = 1%nat).

Lemma margin_gain price a : margin s [price] a == gain price a.
Proof. now apply margin_one. Qed.

Lemma best_bounds price request : possible s request ->
  0 <= reward (best price request) <= top_reward s /\ 0 <= used (best price request).
Proof.
  intros P. destruct (possible_bounds s request _ V P (best_in price request)) as [R U].
  split; [auto | apply U, first_resource, One].
Qed.

Lemma demand_nonneg price requests : Forall (possible s) requests -> 0 <= demand price requests.
Proof. rewrite Forall_forall. intros P. apply sum_nonneg. intros r I. now apply best_bounds, P. Qed.

Lemma demand_fits price requests : Forall (possible s) requests ->
  top_reward s < price * rate s @ 0 -> demand price requests <= budget s requests @ 0.
Proof.
  rewrite Forall_forall. intros P High.
  rewrite budget_at, Qmult_comm, <- sum_const by apply (first_resource s One).
  apply sum_le. intros r I.
  destruct (best_bounds price r (P r I)) as [R _].
  pose proof (best_ge price r decline (in_eq _ _)) as G. unfold gain in G.
  change (used decline) with 0 in G. cbn [reward decline] in G.
  destruct V as (_ & Rate & _). specialize (Rate O (first_resource s One)). cbv beta in Rate.
  apply (Qmult_le_l _ _ price); nra.
Qed.

Lemma optimum_below_income price requests : 0 <= price -> optimum s requests <=
  income price requests + price * (budget s requests @ 0 - demand price requests).
Proof.
  intros N. eapply Qle_trans; [now apply (lemma1 s [price]), each_one|].
  enough (sum requests (fun r => maximum r (margin s [price]))
          <= income price requests - price * demand price requests).
  { unfold dual, dot. rewrite (one_resource s One), sum_cons, sum_nil.
    change ([price] @ 0) with price. lra. }
  unfold income, demand. termwise r I. fold (gain price (best price r)). apply maximum_le.
  - rewrite <- (margin_decline s [price]), margin_gain. apply best_ge, in_eq.
  - intros a A. rewrite margin_gain. now apply best_ge, in_cons.
Qed.

(** * Greedy, between a lower and a higher price *)

Lemma decide_between low price high request stock : 0 <= low -> low < price < high ->
  used (best low request) <= stock@0 -> let a := taken (decide s request [price] stock) in
  used a <= used (best low request) /\ reward (best high request) <= reward a.
Proof.
  intros N Order Room a.
  assert (Chosen : forall p, used (best p request) <= stock@0 ->
                             gain price (best p request) <= gain price a).
  { intros p Fits. destruct (decide_spec s request [price] stock) as (_ & Zero & Most).
    rewrite <- !margin_gain. destruct (best_in p request) as [<-|I].
    - now rewrite margin_decline.
    - now apply Most, fits_spec, each_one. }
  pose proof (fun p => best_ge p request a (decide_in s request [price] stock)) as Rival.
  pose proof (best_ge low request _ (best_in high request)) as AtLow.
  pose proof (best_ge high request _ (best_in low request)) as AtHigh.
  unfold gain in *. clearbody a. split.
  - specialize (Chosen low Room). specialize (Rival low). nra.
  - assert (Fits : used (best high request) <= stock@0) by nra.
    specialize (Chosen high Fits). specialize (Rival high).
    assert (used (best high request) <= used a) by nra. nra.
Qed.

Lemma greedy_between low price high requests : 0 <= low -> low < price < high ->
  Forall (possible s) requests -> forall stock, demand low requests <= stock@0 ->
  income high requests <= earned (greedy s [price] stock requests).
Proof.
  intros N Order. induction 1 as [|r later _ P IH]; intros stock Room; [apply Qle_refl|].
  pose proof (demand_nonneg low later P). unfold demand in *. rewrite sum_cons in Room.
  destruct (decide_between low price high r stock N Order) as [Size Reward]; [lra|].
  rewrite greedy_cons. apply Qplus_le_compat; [exact Reward|]. apply IH.
  rewrite decide_remaining by apply (first_resource s One). unfold used in *. lra.
Qed.

(** * Between two near prices, only one request changes *)

Lemma tie_is_close_call price (request : menu) a b :
  In a (decline :: request) -> In b (decline :: request) -> used b < used a ->
  gain price a == gain price b -> close_calls s [price] [price] [request] = 1%nat.
Proof.
  intros A B Larger Tie. unfold close_calls. cbn [filter].
  rewrite (proj2 (existsb_exists _ _)); [reflexivity|].
  exists (a, b). split; [now apply in_prod|].
  unfold l1_norm. rewrite (one_resource s One), !sum_cons, !sum_nil.
  change ([price] @ 0) with price.
  rewrite !andb_true_iff, negb_true_iff, <- not_true_iff_false, !Qle_bool_iff.
  rewrite Q.min_id, Q.max_id, minus_at by apply (first_resource s One).
  unfold gain, used in *. rewrite Qabs_pos; lra.
Qed.

Lemma close_calls_sum low high requests :
  close_calls s low high requests == sum requests (fun r => close_calls s low high [r]).
Proof.
  induction requests as [|r later IH]; [reflexivity|]. rewrite sum_cons, <- IH, <- rational_add.
  unfold close_calls. now rewrite <- app_length, <- filter_app.
Qed.

Lemma request_change low high price request : possible s request -> 0 <= low ->
  let a := best low request in let b := best high request in
  (low <= tie_price a b <= high -> tie_price a b == price) ->
  low * (used a - used b) <= top_reward s * close_calls s [price] [price] [request].
Proof.
  intros P N a b Only.
  destruct (best_bounds low request P) as [Ra _], (best_bounds high request P) as [Rb _].
  pose proof (best_ge low request b (best_in _ _)) as AtLow.
  pose proof (best_ge high request a (best_in _ _)) as AtHigh.
  unfold gain in *. fold a b in Ra, Rb, AtLow, AtHigh.
  destruct (Qlt_le_dec (used b) (used a)) as [Larger|Smaller].
  - rewrite (tie_is_close_call price request a b); try apply best_in; auto.
    + change (rational 1) with 1. lra.
    + unfold gain. rewrite <- Only; [unfold tie_price; field; lra|].
      split; [apply Qle_shift_div_l | apply Qle_shift_div_r]; lra.
  - apply Qle_trans with 0; [nra | apply Qmult_le_0_compat; [lra | apply rational_nonneg]].
Qed.

Lemma demand_change requests : Forall (possible s) requests ->
  (forall prices, non_negative s prices -> (close_calls s prices prices requests <= 1)%nat) ->
  exists gap, 0 < gap /\ forall low high, 0 <= low -> high - low < gap ->
    low * (demand low requests - demand high requests) <= top_reward s.
Proof.
  rewrite Forall_forall. intros P Ties. set (actions := decline :: concat requests).
  destruct (isolated (map (fun '(a, b) => tie_price a b) (list_prod actions actions)))
    as (gap & G & Isolated).
  exists gap. split; [auto|]. intros low high N Narrow.
  destruct (Isolated low high Narrow) as (price & Above & Only).
  apply Qle_trans with (top_reward s * close_calls s [price] [price] requests).
  - rewrite close_calls_sum. unfold demand. termwise r I. apply request_change; auto.
    assert (Listed : forall p, In (best p r) actions).
    { intros p. destruct (best_in p r); [now left | right; apply in_concat; eauto]. }
    apply Only, in_map_iff. exists (best low r, best high r). auto using in_prod.
  - assert (Few : close_calls s [price] [price] requests <= 1).
    { apply (rational_le _ 1), Ties, (each_one s One). simpl. lra. }
    destruct V as (_ & _ & Top & _). nra.
Qed.

(** * The price *)

Lemma price_on_grid requests step : Forall (possible s) requests -> 0 < step ->
  3 * step * budget s requests @ 0 <= top_reward s ->
  (forall low high, 0 <= low -> high - low <= 3 * step ->
     low * (demand low requests - demand high requests) <= top_reward s) ->
  exists price, 0 <= price /\ optimum s requests <= GRD s [price] requests + 2 * top_reward s.
Proof.
  intros P Step Fine Change. destruct V as (_ & Rate & Top & _).
  specialize (Rate O (first_resource s One)). cbv beta in Rate.
  destruct (archimedes (top_reward s / rate s @ 0 / step)) as [n High].
  destruct (first_crossing (fun i => demand (i * step) requests) (budget s requests @ 0) n)
    as (i & Fits & First).
  { apply demand_fits; auto. rewrite <- Qmult_assoc.
    setoid_replace (top_reward s) with (top_reward s / rate s @ 0 / step * (step * rate s @ 0)).
    - apply Qmult_lt_r; [nra | exact High].
    - field. lra. }
  assert (N : 0 <= i * step) by (pose proof (rational_nonneg i); nra).
  set (high := i * step + 2 * step). exists (i * step + step). split; [lra|].
  assert (Earned : income high requests <= GRD s [i * step + step] requests).
  { apply (greedy_between (i * step)); auto. unfold high. lra. }
  assert (Opt := optimum_below_income high requests ltac:(unfold high; lra)).
  assert (Used : 0 <= step * demand high requests).
  { apply Qmult_le_0_compat; [lra | now apply demand_nonneg]. }
  enough (high * (budget s requests @ 0 - demand high requests) <= 2 * top_reward s) by lra.
  clear Earned Opt Fits High. destruct i as [|i].
  - unfold high at 1. rewrite rational_0. lra.
  - destruct First as [|Over]; [discriminate|]. cbn [pred] in Over.
    assert (Low : 0 <= i * step) by (pose proof (rational_nonneg i); nra).
    assert (Width : high == i * step + 3 * step) by (unfold high; rewrite rational_S; lra).
    specialize (Change (i * step) high Low ltac:(lra)).
    apply Qlt_le_weak, (fun H => Qmult_le_compat_r _ _ _ H Low) in Over.
    set (spent := demand high requests) in *. rewrite Width. lra.
Qed.
End OneResource.

Theorem prop1_repaired s requests :
  valid s -> Forall (possible s) requests -> length (rate s) = 1%nat ->
  (forall prices, non_negative s prices -> (close_calls s prices prices requests <= 1)%nat) ->
  exists prices, non_negative s prices /\
    optimum s requests <= GRD s prices requests + 2 * top_reward s.
Proof.
  intros V P One Ties. destruct (Qle_lt_or_eq 0 (top_reward s)) as [Top|Zero]; [apply V| |].
  - destruct (demand_change s V One requests P Ties) as (gap & Gap & Change).
    pose proof (budget_nonneg s requests V O (first_resource s One)) as Budget. cbv beta in Budget.
    set (fine := top_reward s / (budget s requests @ 0 + 1)).
    assert (Fine : fine * (budget s requests @ 0 + 1) == top_reward s) by (unfold fine; field; lra).
    assert (0 < fine) by nra. pose proof (min_cases gap fine) as Width.
    destruct (price_on_grid s V One requests ((1#4) * Qmin gap fine) P) as (price & N & Near).
    + lra.
    + destruct Width as [[? ->]|[? ->]]; nra.
    + intros low high N Narrow. apply Change; lra.
    + exists [price]. split; [now apply each_one | auto].
  - exists [0]. split; [now apply each_one|].
    pose proof (optimum_le_top s requests V P) as Opt. rewrite <- Zero in *.
    pose proof (GRD_nonneg s [0] requests V P). lra.
Qed.
