(** Stationarity of a whole family, from a computation on its first member.

    To stretch a sequence is to repeat each request k times. If no request has two actions, greedy
    takes, while they fit, those whose margin is at least 0. If it refuses one of these only when a
    resource is at exactly 0, then stretching multiplies its reward by k. *)
From BothWorlds Require Export Assumed.

Definition stretch (k : nat) (requests : list menu) := flat_map (fun r => repeat r k) requests.

Lemma stretch_length k requests : length (stretch k requests) = (length requests * k)%nat.
Proof. induction requests; simpl; [easy|]. rewrite app_length, repeat_length. lia. Qed.

Lemma stretch_app k early late : stretch k (early ++ late) = stretch k early ++ stretch k late.
Proof. apply flat_map_app. Qed.

Lemma stretch_repeat k request n : stretch k (repeat request n) = repeat request (n * k).
Proof. induction n; simpl; [easy|]. now rewrite repeat_app, IHn. Qed.

Lemma stretch_phases k runs :
  stretch k (phases runs) = phases (map (fun '(n, request) => ((n * k)%nat, request)) runs).
Proof.
  unfold phases. induction runs as [|[n request] runs IH]; [reflexivity|].
  cbn [map flat_map]. now rewrite stretch_app, stretch_repeat, IH.
Qed.

Lemma firstn_stretch k t : forall requests,
  firstn (t * k) (stretch k requests) = stretch k (firstn t requests).
Proof.
  induction t as [|t IH]; intros [|r later]; try apply firstn_nil; [reflexivity|]. simpl.
  rewrite <- (repeat_length r k) at 1. now rewrite firstn_app_2, IH.
Qed.

Lemma skipn_stretch k t requests :
  skipn (t * k) (stretch k requests) = stretch k (skipn t requests).
Proof.
  apply (app_inv_head (firstn (t * k) (stretch k requests))).
  now rewrite firstn_skipn, firstn_stretch, <- stretch_app, firstn_skipn.
Qed.

Lemma demand_stretch f (k : nat) requests : demand f (stretch k requests) == k * demand f requests.
Proof.
  induction requests as [|r later IH]; [symmetry; apply Qmult_0_r|].
  cbn [stretch flat_map]. rewrite demand_app, demand_repeat. fold (stretch k later). rewrite IH.
  unfold demand. rewrite sum_cons. lra.
Qed.

Section Stretch.
Variable s : setting.

Inductive simple : menu -> Prop :=
| simple_idle : simple idle
| simple_action a : 0 < reward a -> non_negative s (use a) -> simple [a].

Definition wanted (prices : vector) : menu -> menu := filter (fun a => 0 <=? margin s prices a).

Definition sold_out (a : action) (stock : vector) :=
  existsb (fun j => (stock@j <=? 0) && negb (use a @ j <=? 0)) (resources s).

(* The reward for taking whatever fits. None if an action fails to fit but is not sold out. *)
Fixpoint first_come (stock : vector) (requests : list menu) : option Q :=
  match requests with
  | [] => Some 0
  | [] :: later => first_come stock later
  | (a :: _) :: later =>
      if fits s a stock
      then option_map (Qplus (reward a)) (first_come (minus s stock (use a)) later)
      else if sold_out a stock then first_come stock later else None
  end.

Definition scaled (k : nat) (stock big : vector) := each s (fun j => big@j == k * stock@j).

(* What [first_come] does once, greedy does k times. *)
Lemma stretched_request (k : nat) prices a later stock big path :
  0 < reward a -> non_negative s (use a) -> scaled k stock big ->
  run s (eq prices) big (repeat [a] k ++ later) path ->
  exists left rest, run s (eq prices) left later rest /\
    (margin s prices a < 0 \/ sold_out a stock = true ->
     earned path == earned rest /\ scaled k stock left) /\
    (0 <= margin s prices a -> fits s a stock = true ->
     earned path == k * reward a + earned rest /\ scaled k (minus s stock (use a)) left).
Proof.
  intros Worth Use Big R. apply run_phase in R; trivial.
  destruct R as (m & left & rest & R & [Earned Used] & Few & Never & Always).
  assert (Left : forall j, In j (resources s) -> left@j == k * stock@j - m * use a @ j).
  { intros j J. destruct (Used j J) as [-> _]. now rewrite (Big j J). }
  pose proof (rational_nonneg m). exists left, rest. split; [exact R|]. split.
  - intros Refused. assert (M : m == 0).
    { destruct Refused as [Dear|Out]; [apply Never; now intros ? <-|].
      apply existsb_exists in Out as (j & J & Out).
      destruct (leb_spec (stock@j) 0), (leb_spec (use a @ j) 0); try discriminate.
      pose proof (run_nonneg _ _ _ _ _ R j J) as N. cbv beta in N. rewrite (Left j J) in N.
      assert (k * stock@j <= 0) by nra. nra. }
    split; [|intros j J]; rewrite ?Earned, ?(Left j J), M; lra.
  - intros Cheap Fits. assert (M : m == k).
    { destruct Always as [All|(j & J & Short)]; [now intros ? <- | exact All |].
      destruct (Qlt_le_dec m k) as [Gap|]; [exfalso | lra]. apply rational_gap in Gap.
      pose proof (proj1 (fits_spec _ _ _) Fits j J) as F. specialize (Use j J). cbv beta in F, Use.
      rewrite (Left j J) in Short. assert (k * use a @ j <= k * stock@j) by nra. nra. }
    split; [|intros j J]; rewrite ?Earned, ?(Left j J), ?minus_at, M by exact J; lra.
Qed.

Lemma first_come_stretched (k : nat) prices requests : Forall simple requests ->
  forall stock big path x, first_come stock (map (wanted prices) requests) = Some x ->
  scaled k stock big -> run s (eq prices) big (stretch k requests) path -> earned path == k * x.
Proof.
  induction 1 as [|r later [|a Worth Use] _ IH]; intros stock big path x Value Big R.
  - apply run_end in R as ->. injection Value as <-. symmetry. apply Qmult_0_r.
  - apply run_idle_phase in R as (left & rest & R & -> & Used).
    rewrite (IH stock left rest x); [arithmetic | exact Value | | exact R].
    intros j J. destruct (Used j J) as [-> _]. rewrite (Big j J). arithmetic.
  - apply (stretched_request k prices a _ stock) in R as (left & rest & R & Refused & Taken);
      trivial.
    cbn [map wanted filter] in Value.
    destruct (leb_spec 0 (margin s prices a)) as [Cheap|Dear]; cbn [first_come] in Value.
    2: { destruct Refused as [-> Left]; eauto. }
    destruct (fits s a stock).
    + destruct (Taken Cheap eq_refl) as [-> Left].
      destruct (first_come _ _) as [y|] eqn:Later; [injection Value as <- | discriminate].
      rewrite (IH _ _ _ _ Later Left R). lra.
    + destruct (sold_out a stock); [|discriminate]. destruct Refused as [-> Left]; eauto.
Qed.

Hypothesis V : valid s.

Definition value (requests : list menu) := first_come (budget s requests) requests.

Lemma GRD_stretch (k : nat) prices requests x : Forall simple requests ->
  value (map (wanted prices) requests) = Some x -> GRD s prices (stretch k requests) == k * x.
Proof.
  intros Simple Value.
  apply (first_come_stretched k prices requests Simple _ (budget s (stretch k requests)) _ _ Value).
  - intros j J. rewrite !budget_at, stretch_length, map_length by exact J. arithmetic.
  - now apply greedy_run, budget_nonneg.
Qed.

(* Definition 1 at one choice of wanted actions, for 20 blocks of the given length. *)
Definition survives_cuts (lambda : Q) (block : nat) (requests : list menu) :=
  let whole := value requests in
  forallb (fun i =>
    match whole, value (firstn (i * block) requests), value (skipn (i * block) requests) with
    | Some x, Some before, Some after => (1 - lambda) * x <=? before + after
    | _, _, _ => false
    end) (seq 1 20).

Lemma stationary_stretch lambda block requests k :
  Forall simple requests -> length requests = (20 * block)%nat ->
  (forall prices, non_negative s prices ->
     survives_cuts lambda block (map (wanted prices) requests) = true) ->
  stationary s lambda (1/20) (stretch k requests).
Proof.
  intros Simple Length Survives prices cut N Cut. apply in_map_iff in Cut as (i & <- & I).
  rewrite (floor_whole _ (i * block * k)) by (rewrite stretch_length, Length; arithmetic).
  pose proof (proj1 (forallb_forall _ _) (Survives prices N) i I) as H. cbv beta in H.
  rewrite firstn_map, skipn_map in H.
  destruct (value (map _ requests)) as [x|] eqn:Whole; [|discriminate].
  destruct (value (map _ (firstn _ _))) as [before|] eqn:Before; [|discriminate].
  destruct (value (map _ (skipn _ _))) as [after|] eqn:After; [|discriminate].
  unfold both_sides. rewrite firstn_stretch, skipn_stretch, (GRD_stretch k _ _ _ Simple Whole).
  rewrite <- (firstn_skipn (i * block) requests) in Simple. apply Forall_app in Simple as [S1 S2].
  rewrite (GRD_stretch k _ _ _ S1 Before), (GRD_stretch k _ _ _ S2 After).
  apply Qle_bool_iff in H. pose proof (rational_nonneg k). nra.
Qed.
End Stretch.

Lemma map_phases (f : menu -> menu) runs :
  map f (phases runs) = phases (map (fun '(n, request) => (n, f request)) runs).
Proof.
  unfold phases. induction runs as [|[n request] runs IH]; [reflexivity|].
  cbn [map flat_map]. rewrite map_app, IH. f_equal. induction n; simpl; congruence.
Qed.
