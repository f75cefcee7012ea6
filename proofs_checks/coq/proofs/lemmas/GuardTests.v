(** The guard before an alarm: the cap on spending, and the times of the tests.

    The cap keeps spending at most [lead] periods ahead of pace. The tests come in order, at most
    δT + 1 periods apart, and the last one is as near to the end. *)
From BothWorlds Require Export Basics Ours.

(** * The cap *)

Section Cap.
Variables (s : setting) (lead : Q) (T : nat).

Lemma capped_firstn n : forall t spent proposals,
  firstn n (capped s lead T t spent proposals) = capped s lead T t spent (firstn n proposals).
Proof.
  induction n as [|n IH]; intros t spent [|a later]; try reflexivity.
  cbn [capped firstn]. now rewrite IH.
Qed.

Lemma capped_is_plan requests proposals : is_plan requests proposals ->
  forall t spent, is_plan requests (capped s lead T t spent proposals).
Proof.
  induction 1 as [|r a later plan I _ IH]; intros t spent; constructor; [|apply IH].
  destruct (fits s a _); [exact I | now left].
Qed.

Lemma capped_spends j : In j (resources s) -> 0 <= rate s @ j ->
  forall proposals (t : nat) spent, spent@j <= rate s @ j * Qmin (t + lead) T ->
  spent@j + sum (capped s lead T t spent proposals) (fun a => use a @ j)
  <= rate s @ j * Qmin ((t + length proposals)%nat + lead) T.
Proof.
  intros J R. induction proposals as [|a later IH]; intros t spent H; cbn [capped length].
  { rewrite Nat.add_0_r, sum_nil. lra. }
  set (x := if fits s a _ then a else decline). rewrite sum_cons, <- Nat.add_succ_comm.
  rewrite Qplus_assoc, <- (plus_at s spent (use x) j J). apply IH.
  rewrite plus_at, rational_S by exact J. unfold x. destruct (fits s a _) eqn:Fits.
  - apply fits_spec in Fits. specialize (Fits j J). cbv beta in Fits.
    rewrite entries_at in Fits by exact J. lra.
  - assert (Qmin (t + lead) T <= Qmin (t + 1 + lead) T) by (apply Q.min_le_compat_r; lra).
    rewrite decline_at. nra.
Qed.
End Cap.

(** * The first test that fails *)

Section Tests.
Variables (gap : Q) (T : nat).

(* From [passed] through the tests to T, each step goes forward by at most [gap]. *)
Fixpoint spaced (passed : nat) (tests : list nat) : Prop :=
  match tests with
  | [] => T <= passed + gap
  | t :: later => (passed <= t)%nat /\ t <= passed + gap /\ spaced t later
  end.

Lemma no_failure passes tests : forall start, spaced start tests ->
  first_failure passes start tests = None ->
  exists last, (last = start \/ In last tests /\ passes last = true) /\ T <= last + gap.
Proof.
  induction tests as [|t later IH]; simpl; intros start H E; [eauto|].
  destruct (passes t) eqn:P; [|discriminate].
  destruct (IH t) as (last & [->|[I Q]] & Near); try tauto; eauto 6.
Qed.

Lemma some_failure passes tests last failed : forall start, spaced start tests ->
  first_failure passes start tests = Some (last, failed) ->
  (last = start \/ In last tests /\ passes last = true) /\
  In failed tests /\ (start <= last <= failed)%nat /\ failed <= last + gap.
Proof.
  induction tests as [|t later IH]; simpl; intros start H E; [discriminate|].
  destruct H as (Order & Near & H). destruct (passes t) eqn:P.
  - destruct (IH t H E) as ([->|[I Q]] & Failed & Between & Close); repeat split; auto; lia.
  - injection E as <- <-. auto 6.
Qed.

(* The tests after a failure have no say in it. *)
Lemma same_failure passes passes' tests last failed :
  (forall t, (t <= failed)%nat -> passes t = passes' t) -> forall start, spaced start tests ->
  first_failure passes start tests = Some (last, failed) ->
  first_failure passes' start tests = Some (last, failed).
Proof.
  intros Same. induction tests as [|t later IH]; simpl; intros start H E; [discriminate|].
  destruct H as (_ & _ & H). destruct (passes t) eqn:P.
  - pose proof (some_failure _ _ _ _ _ H E). rewrite <- Same, P by lia. now apply IH.
  - injection E as <- <-. now rewrite <- Same, P.
Qed.
End Tests.

(** * The cuts of Definition 1 *)

Section Cuts.
Variables (delta : Q) (T : nat).
Hypothesis delta_pos : 0 < delta.

Definition test_times := filter (fun t => t <? T)%nat (cuts delta T).
Let cut (k : nat) := floor (k * delta * T).

Lemma cut_spec (k : nat) : cut k <= k * delta * T /\ k * delta * T < cut k + 1.
Proof. apply floor_spec. repeat apply Qmult_le_0_compat; try apply rational_nonneg. lra. Qed.

Lemma next_cut k : (cut k <= cut (S k))%nat /\ cut (S k) <= cut k + (delta * T + 1).
Proof.
  pose proof (cut_spec k). pose proof (cut_spec (S k)) as Next. rewrite rational_S in Next.
  split; [|lra]. apply Nat.lt_succ_r, rational_lt. rewrite rational_S.
  pose proof (rational_nonneg T). nra.
Qed.

Lemma no_later_cuts n : forall k,
  (T <= cut k)%nat -> filter (fun t => t <? T)%nat (map cut (seq (S k) n)) = [].
Proof.
  induction n as [|n IH]; intros k L; [reflexivity|]. cbn [seq map filter].
  destruct (next_cut k) as [Order _], (Nat.ltb_spec (cut (S k)) T); [lia | now apply IH].
Qed.

Lemma later_cuts_spaced (n : nat) : forall k : nat, 1 < (k + n + 1) * delta ->
  spaced (delta * T + 1) T (cut k) (filter (fun t => t <? T)%nat (map cut (seq (S k) n))).
Proof.
  induction n as [|n IH]; intros k Last; cbn [seq map filter spaced].
  { rewrite rational_0 in Last. pose proof (cut_spec k). pose proof (rational_nonneg T). nra. }
  destruct (next_cut k) as [Order Near], (Nat.ltb_spec (cut (S k)) T) as [_|Late].
  - repeat split; auto. apply IH. rewrite rational_S in *. lra.
  - rewrite no_later_cuts by exact Late. apply rational_le in Late. cbn [spaced]. lra.
Qed.

Lemma test_times_spaced : spaced (delta * T + 1) T 0 test_times.
Proof.
  rewrite <- (floor_whole (rational 0 * delta * T) 0) at 1 by (rewrite rational_0; lra).
  apply later_cuts_spaced. rewrite rational_0.
  destruct (floor_spec (1 / delta)) as [_ Above]; [apply Qle_shift_div_l; lra|].
  assert (1 / delta * delta == 1) by (field; lra). nra.
Qed.

Lemma test_times_spec t : In t test_times -> In t (cuts delta T) /\ (t < T)%nat.
Proof. unfold test_times. now rewrite filter_In, Nat.ltb_lt. Qed.
End Cuts.
