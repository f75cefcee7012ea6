(** Saving a resource can do harm. At the prediction (0, 0), greedy uses up the first resource just
    before the poor requests come, and earns OPT. The Main Algorithm's first block can afford only
    half of its requests, so the switch comes after one block or two, with some of the first
    resource saved. AA's prices stay near 0. So it can afford the poor requests, wastes the second
    resource on them, and has little left for the last 17 blocks. *)
From BothWorlds Require Export Stretch BlockInduction Lemma1.

Definition opening := Action 10000 [1; 2].
Definition draining := Action 4000 [38; 1].
Definition poor := Action 100 [1; 38].
Definition closing := Action 10000 [0; 1].
Definition late_runs := [(19, [draining]); (19, [poor]); (17 * 38, [closing])]%nat.
Definition outline := phases ((38, [opening]) :: (38, idle) :: late_runs)%nat.

Lemma carried_over_stretch k : carried_over k = stretch k outline.
Proof. symmetry. apply stretch_phases. Qed.

Lemma carried_over_length k : length (carried_over k) = (760 * k)%nat.
Proof. now rewrite carried_over_stretch, stretch_length. Qed.

Lemma two_stocks_valid : valid two_stocks.
Proof. repeat split; try apply each_pair; easy. Qed.

Lemma two_stocks_dot u v : dot two_stocks u v == u@0 * v@0 + u@1 * v@1.
Proof. unfold dot. simpl. lra. Qed.

Lemma two_stocks_refill left requests :
  let stock := plus two_stocks left (budget two_stocks requests) in
  stock@0 == left@0 + length requests /\ stock@1 == left@1 + length requests.
Proof. cbv zeta. rewrite !plus_at, !budget_at by (simpl; auto). cbn [rate two_stocks nth]. lra. Qed.

Definition offered (a : action) := In a [opening; draining; poor; closing].

Lemma carried_over_requests (P : menu -> Prop) k :
  P idle -> (forall a, offered a -> P [a]) -> Forall P (carried_over k).
Proof.
  intros Idle H. apply Forall_phases.
  repeat constructor; trivial; apply H; unfold offered; simpl; auto.
Qed.

Lemma offered_simple a : offered a -> 0 < reward a /\ non_negative two_stocks (use a).
Proof. intros [<-|[<-|[<-|[<-|[]]]]]; (split; [|apply each_pair]); easy. Qed.

Lemma carried_over_possible k : Forall (possible two_stocks) (carried_over k).
Proof.
  apply carried_over_requests; [intros a []|]. intros a Offered ? [<-|[]].
  destruct Offered as [<-|[<-|[<-|[<-|[]]]]]; (split; [|split; [apply each_pair|]]); easy.
Qed.

Lemma outline_simple : Forall (simple two_stocks) outline.
Proof.
  apply (carried_over_requests _ 1); [constructor|].
  intros a Offered. constructor; now apply offered_simple.
Qed.

(** * The hypotheses of the theorem *)

Lemma carried_over_GRD (k : nat) : GRD two_stocks [0; 0] (carried_over k) == k * 6916000.
Proof.
  rewrite carried_over_stretch. apply (GRD_stretch _ two_stocks_valid _ _ _ _ outline_simple).
  vm_compute. reflexivity.
Qed.

Lemma wanted_in_order prices : non_negative two_stocks prices ->
  let wants a := 0 <= margin two_stocks prices a in
  (wants poor -> wants draining) /\ (wants draining -> wants opening) /\
  (wants opening -> wants closing).
Proof.
  intros N. apply each_pair in N. cbv beta zeta. unfold margin. rewrite !two_stocks_dot.
  cbn [reward use nth opening draining poor closing]. lra.
Qed.

(* The prices matter only through which of the four actions they want, which leaves five cases. *)
Lemma carried_over_stationary k : stationary two_stocks (3/100) (1/20) (carried_over k).
Proof.
  rewrite carried_over_stretch.
  apply (stationary_stretch _ two_stocks_valid _ 38 _ _ outline_simple eq_refl).
  intros prices N. unfold outline. rewrite map_phases. cbn [late_runs map wanted filter idle].
  destruct (wanted_in_order prices N) as (Poor & Draining & Opening).
  destruct (leb_spec 0 (margin two_stocks prices poor)),
    (leb_spec 0 (margin two_stocks prices draining)),
    (leb_spec 0 (margin two_stocks prices opening)),
    (leb_spec 0 (margin two_stocks prices closing));
    try (exfalso; lra); vm_compute; reflexivity.
Qed.

(* The dual function at the prices (100, 0) equals greedy's reward. *)
Lemma carried_over_perfect k : perfect two_stocks [0; 0] (carried_over k).
Proof.
  apply perfect_if_optimal; [apply two_stocks_valid | now apply each_pair |].
  eapply Qle_trans; [apply (lemma1 _ [100; 0] _ two_stocks_valid); now apply each_pair|].
  unfold dual. fold (demand (margin two_stocks [100; 0]) (carried_over k)).
  rewrite carried_over_GRD, two_stocks_dot, !budget_at, carried_over_length by (simpl; auto).
  rewrite carried_over_stretch, demand_stretch.
  replace (demand _ outline) with 6840000 by (vm_compute; reflexivity).
  cbn [rate two_stocks nth]. arithmetic.
Qed.

Definition cheap (prices : vector) := each two_stocks (fun j => prices@j <= 2).

Lemma cheap_wants_all a prices : offered a -> cheap prices -> 0 <= margin two_stocks prices a.
Proof.
  intros Offered C. apply each_pair in C. unfold margin. rewrite two_stocks_dot.
  destruct Offered as [<-|[<-|[<-|[<-|[]]]]];
    cbn [reward use nth opening draining poor closing]; lra.
Qed.

Lemma near_zero_is_cheap prices :
  l1_norm two_stocks (minus two_stocks [0; 0] prices) <= 2 -> cheap prices.
Proof.
  intros Near j J. apply (Qle_trans _ (Qabs (minus two_stocks [0; 0] prices @ j))).
  - rewrite minus_at, Qabs_Qminus by exact J. eapply Qle_trans; [|apply Qle_Qabs].
    destruct J as [<-|[<-|[]]]; cbn [nth]; lra.
  - eapply Qle_trans; [|exact Near].
    apply (sum_term _ (fun j => Qabs (minus two_stocks [0; 0] prices @ j))); auto using Qabs_nonneg.
Qed.

Lemma carried_over_assumed epsilon :
  is_epsilon epsilon -> assumed two_stocks epsilon (members carried_over [0; 0]).
Proof.
  intros E. apply assumed_members;
    auto using two_stocks_valid, carried_over_possible, carried_over_perfect.
  apply (assumption2_if_decisions_agree _ _ _ 2); [easy|]. intros k prices stock _ Near.
  apply carried_over_requests; [reflexivity|]. intros a Offered.
  rewrite !decide_single by now apply offered_simple.
  rewrite !(proj2 (Qle_bool_iff _ _)); [reflexivity | |]; apply cheap_wants_all; trivial.
  - now apply each_pair.
  - now apply near_zero_is_cheap.
Qed.

(** * After the switch *)

(* No price rises by more than 38 steps in a period. *)
Lemma descent_stays_cheap step requests : 0 <= step -> Forall (possible two_stocks) requests ->
  forall prices stock, non_negative two_stocks stock ->
  each two_stocks (fun j => 0 <= prices@j <= 2 - 38 * step * length requests) ->
  run two_stocks cheap stock requests (mirror_descent two_stocks prices step stock requests).
Proof.
  intros Step.
  induction 1 as [|r later Possible _ IH]; intros prices stock N Room; [now constructor|].
  assert (0 <= step * length later) by now apply Qmult_le_0_compat, rational_nonneg.
  constructor; [exact N | | apply IH; [now apply decide_nonneg|]];
    intros j J; specialize (Room j J); cbn [length] in Room; rewrite rational_S in Room; [lra|].
  destruct (possible_bounds _ _ _ two_stocks_valid Possible (decide_in two_stocks r prices stock))
    as [_ Use].
  specialize (Use j J). cbv beta in Use. rewrite next_prices_at, decide_prices by exact J.
  split; [apply Q.le_max_r|]. apply Q.max_lub; [|lra].
  destruct J as [<-|[<-|[]]]; cbn [rate largest_use two_stocks nth] in *; nra.
Qed.

Definition late_part (k : nat) := stretch k (phases late_runs).

(* The draining requests leave enough of the first resource for all the poor ones. These leave at
   most 57k of the second: either all of them are taken, or the next does not fit. *)
Lemma poor_requests_are_taken (k idle_periods : nat) stock path :
  1 <= k -> 741 * k <= stock@0 -> stock@1 <= 760 * k ->
  run two_stocks cheap stock (repeat idle idle_periods ++ late_part k) path ->
  earned path <= 647900 * k.
Proof.
  intros K First Second R. unfold late_part in R. rewrite stretch_phases in R.
  apply run_idle_phase in R as (stock1 & path1 & R & -> & Used1).
  apply run_phase in R as (drained & stock2 & path2 & R & [-> Used2] & Few2 & _);
    [|easy | now apply each_pair].
  apply run_phase in R as (wasted & stock3 & path3 & R & [-> Used3] & Few3 & _ & All);
    [|easy | now apply each_pair].
  apply run_phase in R as (closed & stock4 & path4 & R & [-> Used4] & _);
    [|easy | now apply each_pair].
  pose proof (run_nonneg _ _ _ _ _ R) as N. apply run_end in R as ->.
  apply each_pair in Used1 as [[A0 _] [A1 _]], Used2 as [[B0 _] [B1 _]],
    Used3 as [[C0 _] [C1 _]], Used4 as [_ [D1 _]], N as [_ N].
  change (earned []) with 0. cbn [reward use nth decline draining poor closing] in *.
  rewrite rational_mul in Few2, Few3. change (rational 19) with 19 in Few2, Few3.
  pose proof (rational_nonneg drained).
  enough (stock3@1 <= 57 * k) by arithmetic.
  destruct All as [All|(j & [<-|[<-|[]]] & Short)].
  - intros prices. apply cheap_wants_all. unfold offered. simpl. auto.
  - revert All. arithmetic.
  - cbn [nth] in Short. lra.
  - cbn [nth] in Short. lra.
Qed.

(* The first block cannot afford more than half of its requests. *)
Definition held_back (k : nat) (path : list period) :=
  earned path <= 190000 * k /\ spent 0 path <= 19 * k /\ 0 <= spent 1 path.

Lemma after_the_switch epsilon (k t idle_periods : nat) path left :
  let rest := repeat idle idle_periods ++ late_part k in
  0 < epsilon <= 1/19 -> 1 <= k -> skipn t (carried_over k) = rest -> (t <= 760 * k)%nat ->
  held_back k path -> left_over two_stocks t path left ->
  earned (path ++ adversarial_arrival two_stocks [0; 0] epsilon (760 * k)
                    (plus two_stocks left (budget two_stocks rest)) rest) <= 837900 * k.
Proof.
  intros rest Epsilon K Rest Early (Earned & Spent0 & Spent1) [N Left].
  assert (Length : length rest == 760 * k - t).
  { rewrite <- Rest, skipn_length, carried_over_length, rational_sub by exact Early. arithmetic. }
  assert (Possible : Forall (possible two_stocks) rest).
  { pose proof (carried_over_possible k) as P.
    rewrite <- (firstn_skipn t (carried_over k)), Rest in P. now apply Forall_app in P. }
  assert (Long : 0 < (760 * k)%nat) by arithmetic.
  assert (Step : 0 <= epsilon / (760 * k)%nat) by (apply Qle_shift_div_l; lra).
  assert (Total : 760 * k * (epsilon / (760 * k)%nat) == epsilon).
  { to_rationals. field. lra. }
  unfold adversarial_arrival. generalize dependent (epsilon / (760 * k)%nat).
  intros step Step Total.
  apply each_pair in Left. cbn [rate two_stocks nth] in Left.
  destruct (two_stocks_refill left rest) as [Stock0 Stock1].
  set (stock := plus _ _ _) in *. rewrite earned_app.
  enough (earned (mirror_descent two_stocks [0; 0] step stock rest) <= 647900 * k) by lra.
  apply (poor_requests_are_taken k idle_periods stock); [exact K | lra | lra |].
  apply descent_stays_cheap; trivial; [now apply (refill_nonneg _ two_stocks_valid)|].
  pose proof (Qmult_le_0_compat _ _ Step (rational_nonneg t)).
  apply each_pair. fold rest. rewrite Length. cbn [nth]. arithmetic.
Qed.

(** * Before the switch *)

Lemma first_block (k : nat) stock path : stock@1 <= 38 * k ->
  run two_stocks any_prices stock (repeat [opening] (38 * k) ++ []) path -> held_back k path.
Proof.
  intros Stock R.
  apply run_phase in R as (m & left & rest & R & [Earned Used] & _);
    [|easy | now apply each_pair].
  pose proof (run_nonneg _ _ _ _ _ R) as N. apply run_end in R as ->.
  apply each_pair in Used, N. change (earned []) with 0 in Earned.
  change (spent _ []) with 0 in Used. cbn [reward use nth opening] in Earned, Used.
  pose proof (rational_nonneg m). unfold held_back. lra.
Qed.

Lemma two_blocks_optimum (k : nat) :
  k * 380000 <= optimum two_stocks (stretch k (firstn 76 outline)).
Proof.
  rewrite <- (GRD_stretch _ two_stocks_valid k [0; 0] (firstn 76 outline)).
  - apply GRD_le_optimum, two_stocks_valid.
  - pose proof outline_simple as Simple. rewrite <- (firstn_skipn 76 outline) in Simple.
    apply Forall_app in Simple. apply Simple.
  - vm_compute. reflexivity.
Qed.

Lemma carried_over_main log_term allowance first_step epsilon (k : nat) :
  0 <= allowance < 190000 * k -> 0 < epsilon <= 1/19 ->
  MainALG two_stocks log_term [0; 0] (1/20) allowance first_step epsilon (carried_over k)
  <= 837900 * k.
Proof.
  intros Allowance Epsilon. assert (K : 0 + 1 <= k) by (apply (rational_gap 0); arithmetic).
  pose proof (proj2 (rational_le 1 k) K) as Positive.
  apply block_induction with (count := 20%nat) (n := (38 * k)%nat)
    (invariant := fun i path =>
       match i with O => path = [] | _ => (i <= 2)%nat /\ held_back k path end)
    (goal := fun path => earned path <= 837900 * k).
  - apply two_stocks_valid.
  - rewrite carried_over_length. lia.
  - rewrite (floor_whole _ (38 * k)); [lia|]. rewrite carried_over_length. arithmetic.
  - reflexivity.
  - intros i path left _ Holds Left. cbv zeta. rewrite carried_over_length.
    pose proof (fun block => stochastic_arrival_run two_stocks log_term [0; 0] first_step _ block
                  (refill_nonneg _ two_stocks_valid _ block (proj1 Left))) as R.
    assert (Rest : skipn (i * (38 * k)) (carried_over k) = stretch k (skipn (i * 38) outline)).
    { now rewrite Nat.mul_assoc, carried_over_stretch, skipn_stretch. }
    rewrite Rest, firstn_stretch. destruct i as [|[|[|i]]]; [subst path | | | lia]; split.
    + (* The first block. *)
      intros _. split; [lia|]. change (firstn 38 _) with (repeat [opening] 38).
      rewrite stretch_repeat, <- (app_nil_r (repeat _ _)). eapply first_block; [|apply R].
      rewrite (proj2 (two_stocks_refill _ _)), app_nil_r, repeat_length.
      destruct Left as [_ Left]. apply each_pair in Left as [_ ->].
      rewrite Nat.mul_0_l, rational_0, rational_mul.
      change (spent 1 []) with 0. change (rational 38) with 38. lra.
    + (* The test before it cannot fail. *)
      change (optimum _ _ - _) with 0. lra.
    + (* The idle block. *)
      intros _. split; [lia|]. change (firstn 38 _) with (repeat idle 38). rewrite stretch_repeat.
      destruct (run_idle _ _ _ _ _ (R (repeat idle (38 * k)))) as [Earned Spent].
      apply each_pair in Spent. unfold held_back in *. rewrite earned_app, !spent_app. lra.
    + (* A switch after one block. *)
      intros _. change (skipn _ outline) with (repeat idle 38 ++ phases late_runs) in *.
      rewrite stretch_app, stretch_repeat in *.
      apply (after_the_switch epsilon k _ _ path left Epsilon K Rest); [lia | easy | exact Left].
    + (* The test after two blocks cannot be passed. *)
      rewrite Nat.mul_assoc, carried_over_stretch, firstn_stretch. change (2 * 38)%nat with 76%nat.
      pose proof (two_blocks_optimum k). destruct Holds as (_ & Earned & _). intros. lra.
    + (* A switch after two blocks. *)
      intros _. change (skipn _ outline) with (phases late_runs) in *.
      apply (after_the_switch epsilon k _ O path left Epsilon K Rest); [lia | easy | exact Left].
  - intros path [Early _]. lia.
Qed.
