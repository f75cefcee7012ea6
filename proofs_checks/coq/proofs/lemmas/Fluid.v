(** The fluid limit of greedy. At given prices there is a value v such that greedy earns about nv on
    every balanced sequence of length n. The error is a constant times the imbalance, and the
    constant does not depend on the prices. We follow the fluid until a resource runs dry, stop
    greedy a little earlier, count that resource as spent, and go on by induction. *)
From BothWorlds Require Export Phase.

Lemma greedy_split s prices early late : forall stock, non_negative s stock ->
  exists rest, non_negative s rest /\
    greedy s prices stock (early ++ late) =
      greedy s prices stock early ++ greedy s prices rest late /\
    each s (fun j =>
      rest@j == stock@j - sum (greedy s prices stock early) (fun p => use (taken p) @ j)).
Proof.
  induction early as [|r early IH]; intros stock Stock.
  - exists stock. repeat split; auto. intros j _. simpl. lra.
  - destruct (IH _ (decide_nonneg s r prices stock Stock)) as (rest & Rest & Path & Left).
    exists rest. rewrite <- app_comm_cons, !greedy_cons. cbv zeta. rewrite Path. repeat split; auto.
    intros j J. rewrite sum_cons, (Left j J), decide_remaining by exact J. lra.
Qed.

(* Levels fall at given speeds, until time is up or one of them reaches 0. *)
Lemma first_to_run_dry (items : list nat) (level speed : nat -> Q) time :
  0 <= time -> (forall j, In j items -> 0 <= level j) ->
  exists t, 0 <= t <= time /\ (forall j, In j items -> t * speed j <= level j) /\
    (t == time \/ exists j, In j items /\ 0 < speed j /\ t * speed j == level j).
Proof.
  intros Time. induction items as [|i items IH]; intros Levels.
  { exists time. split; [lra|]. split; [easy | now left]. }
  destruct IH as (t & Range & Lasts & Stop); [auto with datatypes|].
  pose proof (Levels i (in_eq _ _)) as Level.
  destruct (Qlt_le_dec (level i) (t * speed i)) as [Sooner|Later].
  - assert (Speed : 0 < speed i) by nra. set (u := level i / speed i).
    assert (Dry : u * speed i == level i) by (unfold u; field; lra).
    assert (U : 0 <= u <= t) by nra. exists u. split; [lra|]. split; [|eauto 6 with datatypes].
    intros j [<-|J]; [lra|]. specialize (Lasts j J). specialize (Levels j (in_cons _ _ _ J)).
    destruct (Qlt_le_dec 0 (speed j)); nra.
  - exists t. split; [exact Range|]. split; [intros j [<-|J]; auto|].
    destruct Stop as [|(j & J & Dry)]; eauto with datatypes.
Qed.

Lemma whole_below x : exists m : nat, x - 1 <= m /\ (m <= x \/ m == 0).
Proof.
  destruct (Qlt_le_dec x 0) as [Negative|Positive%floor_spec].
  - exists O. rewrite rational_0. lra.
  - exists (floor x). lra.
Qed.

Section Fluid.
Variables (s : setting) (P : law menu) (top least : Q).
Hypothesis bounded : bounds s P top least.

Lemma earned_range prices requests : incl requests (outcomes P) ->
  forall stock, 0 <= earned (greedy s prices stock requests) <= top * length requests.
Proof.
  unfold earned. induction requests as [|r later IH]; intros Drawn stock.
  - change (0 <= 0 <= top * 0). lra.
  - apply incl_cons_inv in Drawn as [R Drawn]. rewrite greedy_cons. cbv zeta. cbn [length].
    rewrite sum_cons, rational_S. specialize (IH Drawn (remaining_after (decide s r prices stock))).
    pose proof (proj1 (graded_reward _ _ _ _ bounded r _ R (decide_in s r prices stock))). lra.
Qed.

(* A state of the fluid, per period of the whole horizon. *)
Record fluid := Fluid { spent : list nat; level : nat -> Q; time : Q }.
Definition sound (x : fluid) :=
  NoDup (spent x) /\ incl (spent x) (resources s) /\ (forall j, In j (spent x) -> level x j == 0) /\
  each s (fun j => 0 <= level x j) /\ 0 <= time x.
Definition can_run prices (x : fluid) (t : Q) :=
  0 <= t <= time x /\ each s (fun j => t * drain s P prices (spent x) j <= level x j).
Definition after prices (x : fluid) (t : Q) (now_spent : list nat) :=
  Fluid now_spent (fun j => level x j - t * drain s P prices (spent x) j) (time x - t).

(* The stock and the requests to come are those of the fluid, scaled by n. *)
Definition tracks (x : fluid) (n error : Q) (stock : vector) (requests : list menu) :=
  balanced P top error requests /\ non_negative s stock /\
  near error (length requests) (n * time x) /\
  each s (fun j => near error (stock@j) (n * level x j)).

(* Stopping this many errors early leaves enough of every resource that drains at all. *)
Definition lead := 1 + (1 + phase_slack s top least) / (least * least).
Definition growth := 1 + phase_slack s top least + (1 + top) * (1 + lead).

Lemma lead_spec : 1 <= lead /\ 1 + phase_slack s top least <= lead * (least * least).
Proof.
  pose proof (least_positive _ _ _ _ bounded). pose proof (phase_slack_ge _ _ _ _ bounded).
  assert (0 < least * least) by nra.
  assert ((lead - 1) * (least * least) == 1 + phase_slack s top least) by (unfold lead; field; lra).
  generalize dependent (least * least). intros. nra.
Qed.

Lemma growth_ge : 1 <= growth.
Proof.
  pose proof (top_positive _ _ _ _ bounded). pose proof (phase_slack_ge _ _ _ _ bounded).
  destruct lead_spec as [Lead _]. unfold growth. nra.
Qed.

(* Greedy follows the fluid for a time t, if it stops early. *)
Lemma early_part prices x t n error stock early late f :
  sound x -> can_run prices x t -> 0 <= n -> 1 <= error -> tracks x n error stock (early ++ late) ->
  n * t - lead * error - 1 <= length early ->
  length early <= n * t - lead * error \/ length early == 0 -> graded P top least f ->
  near ((phase_slack s top least + top * (1 + lead)) * error)
       (sum (greedy s prices stock early) (fun p => f (taken p)))
       (n * t * flow s P prices (spent x) f).
Proof.
  intros (Once & Spent & Dry & _) [[T _] Lasts] N Error
    (Balanced & Stock & _ & Levels) Long Short F.
  destruct lead_spec as [Lead Enough].
  apply (balanced_parts P top error error) in Balanced as [Balanced _]; [|lra].
  destruct (greedy_near_flow s P top least bounded prices (spent x) Spent f error stock early)
    as [Low High]; auto; [lra | | |].
  - intros j J. destruct (Levels j (Spent j J)) as [_ Level]. rewrite (Dry j J) in Level. lra.
  - intros j J Started Drains. destruct (Levels j J) as [Level _]. specialize (Lasts j J).
    cbv beta in Lasts. set (d := drain _ _ _ _ j) in *.
    assert (Reserve : 1 + phase_slack s top least <= lead * d) by (clear - Lead Enough Drains; nra).
    assert (D : 0 <= d) by (clear - Drains; nra).
    assert (Stop : length early <= n * t - lead * error) by lra.
    clear - Level Lasts Reserve D Stop N Error. nra.
  - pose proof (flow_range s P top least bounded prices (spent x) f F) as Flow.
    assert (Gap : 0 <= n * t - length early <= (1 + lead) * error).
    { clear - T N Error Lead Long Short. nra. }
    unfold near. clear - Low High Flow Gap. nra.
Qed.

Lemma one_phase prices x t n error stock requests :
  sound x -> can_run prices x t -> 0 <= n -> 1 <= error -> tracks x n error stock requests ->
  exists rest late,
    (forall now_spent, tracks (after prices x t now_spent) n (growth * error) rest late) /\
    near (growth * error) (earned (greedy s prices stock requests))
         (n * t * flow s P prices (spent x) reward + earned (greedy s prices rest late)).
Proof.
  intros Sound Run N Error Tracks. pose proof Tracks as (Balanced & Stock & Length & Levels).
  destruct (whole_below (n * t - lead * error)) as (m & Long & Short).
  assert (Lead : error <= lead * error).
  { destruct lead_spec as [Lead _]. clear - Lead Error. nra. }
  assert (Time : 0 <= n * t <= n * time x) by (destruct Run as [T _]; clear - T N; nra).
  assert (Fits : (m <= length requests)%nat).
  { apply rational_le. pose proof (rational_nonneg (length requests)). unfold near in Length. lra. }
  apply firstn_length_le in Fits.
  rewrite <- (firstn_skipn m requests) in Tracks, Balanced, Length |- *.
  set (early := firstn m requests) in *. set (late := skipn m requests) in *.
  rewrite <- Fits in Long, Short. rewrite app_length in Length.
  pose proof (fun f => early_part _ _ _ _ _ _ _ _ f Sound Run N Error Tracks Long Short) as Early.
  destruct (greedy_split s prices early late stock Stock) as (rest & Rest & -> & Left).
  assert (Slack : 0 <= (phase_slack s top least + top * (1 + lead)) * error).
  { destruct (Early reward); [apply bounded | lra]. }
  exists rest, late. split; [intros now_spent; split; [|split; [exact Rest | split]]|].
  - apply (balanced_parts P top error _ early); [unfold growth; lra | exact Balanced].
  - unfold near, growth in *. rewrite rational_add in Length. cbn [time after]. lra.
  - intros j J. destruct (Early _ (graded_use _ _ _ _ bounded j J)), (Levels j J).
    specialize (Left j J). cbn [level after]. unfold near, growth, drain. cbv beta in Left. lra.
  - destruct (Early reward); [apply bounded|]. unfold near, growth, earned. rewrite sum_app. lra.
Qed.

Lemma sound_after prices x t j : sound x -> can_run prices x t -> In j (resources s) ->
  0 < drain s P prices (spent x) j -> t * drain s P prices (spent x) j == level x j ->
  sound (after prices x t (j :: spent x)).
Proof.
  intros (Once & Spent & Dry & _) [T Lasts] J Drains Empty.
  pose proof (drain_spent s P top least bounded prices _ Spent) as Still.
  repeat split; cbn [spent level time after].
  - constructor; [intros Twice%Still; lra | exact Once].
  - now apply incl_cons.
  - intros i [<-|I]; [lra|]. rewrite (Dry i I), (Still i I). lra.
  - intros i I. specialize (Lasts i I). cbv beta in Lasts. lra.
  - lra.
Qed.

Definition has_value (C : Q) prices (x : fluid) := exists value, forall n error stock requests,
  0 <= n -> 1 <= error -> tracks x n error stock requests ->
  near (C * error) (earned (greedy s prices stock requests)) (n * value).

Lemma value_at_the_end C prices x : top <= C -> time x == 0 -> has_value C prices x.
Proof.
  intros Large Over. exists 0.
  intros n error stock requests _ Error ([Drawn _] & _ & [_ Length] & _).
  rewrite Over in Length. pose proof (top_positive _ _ _ _ bounded).
  destruct (earned_range prices requests (incl_tran Drawn (support_outcomes P)) stock).
  unfold near. nra.
Qed.

Lemma value_before_phase C prices x t now_spent : sound x -> can_run prices x t ->
  has_value C prices (after prices x t now_spent) -> has_value ((1 + C) * growth) prices x.
Proof.
  intros Sound Run [value Value]. exists (t * flow s P prices (spent x) reward + value).
  intros n error stock requests N Error Tracks.
  destruct (one_phase _ _ _ _ _ _ _ Sound Run N Error Tracks) as (rest & late & Later & Early).
  assert (Grown : 1 <= growth * error) by (pose proof growth_ge; nra).
  specialize (Value _ _ _ _ N Grown (Later now_spent)). unfold near in *. lra.
Qed.

(* Each phase but the last spends one more resource. *)
Lemma value_by_phases phases : exists C, top <= C /\ forall prices x,
  sound x -> (length (resources s) < phases + length (spent x))%nat -> has_value C prices x.
Proof.
  induction phases as [|phases (C & Large & IH)].
  { exists top. split; [lra|]. intros prices x (Once & Spent & _) Many.
    pose proof (NoDup_incl_length Once Spent). lia. }
  exists ((1 + C) * growth).
  split; [pose proof (top_positive _ _ _ _ bounded); pose proof growth_ge; nra|].
  intros prices x Sound Many.
  destruct (first_to_run_dry (resources s) (level x) (drain s P prices (spent x)) (time x))
    as (t & Range & Lasts & Stop); try apply Sound.
  assert (Run : can_run prices x t) by now split.
  destruct Stop as [Over|(j & J & Drains & Empty)].
  - apply (value_before_phase C prices x t []), value_at_the_end; auto. simpl. lra.
  - apply (value_before_phase C prices x t (j :: spent x)), IH; auto using sound_after. simpl. lia.
Qed.

(** * From the start *)

Hypothesis is_valid : valid s.

Definition start := Fluid [] (fun j => rate s @ j) 1.

Lemma sound_start : sound start.
Proof.
  repeat split; try easy; [constructor|]. intros j J. now apply Qlt_le_weak, is_valid.
Qed.

Lemma tracks_start error requests : 1 <= error -> balanced P top error requests ->
  tracks start (length requests) error (budget s requests) requests.
Proof.
  intros Error Balanced. split; [exact Balanced|]. split; [now apply budget_nonneg|].
  unfold near. cbn [time level start]. split; [lra|]. intros j J. rewrite budget_at by exact J. lra.
Qed.

Theorem fluid_limit : exists C, 0 < C /\ forall prices, exists value, forall error requests,
  1 <= error -> balanced P top error requests ->
  near (C * error) (GRD s prices requests) (length requests * value).
Proof.
  destruct (value_by_phases (S (length (resources s)))) as (C & Large & Values).
  exists C. split; [pose proof (top_positive _ _ _ _ bounded); lra|]. intros prices.
  destruct (Values prices start sound_start) as [value Value]; [lia|]. exists value.
  intros. apply Value; auto using rational_nonneg, tracks_start.
Qed.

(* For a time t no resource can run dry, whatever the prices. *)
Lemma first_phase_reward : exists t, 0 < t /\ forall prices error requests,
  1 <= error -> balanced P top error requests ->
  length requests * t * flow s P prices [] reward - growth * error <= GRD s prices requests.
Proof.
  pose proof (top_positive _ _ _ _ bounded) as Top.
  assert (Rates : each s (fun j => 0 < rate s @ j)) by apply is_valid.
  destruct (first_to_run_dry (resources s) (level start) (fun _ => top) 1)
    as (t & Range & Lasts & Stop); [lra | apply sound_start |].
  exists t. split.
  { destruct Stop as [|(j & J%Rates & _ & Empty)]; [lra | simpl in Empty; nra]. }
  intros prices error requests Error Balanced.
  assert (Run : can_run prices start t).
  { split; [exact Range|]. intros j J. specialize (Lasts j J). unfold drain. cbn [spent start].
    destruct (flow_range s P top least bounded prices [] _ (graded_use _ _ _ _ bounded j J)).
    clear Stop. nra. }
  destruct (one_phase _ _ _ _ _ _ _ sound_start Run (rational_nonneg _) Error
              (tracks_start _ _ Error Balanced)) as (rest & late & Later & Early & _).
  destruct (Later []) as [[Drawn _] _].
  destruct (earned_range prices late (incl_tran Drawn (support_outcomes P)) rest).
  unfold GRD. cbn [spent start] in Early. lra.
Qed.
End Fluid.
