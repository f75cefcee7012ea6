(** What [track] guarantees: its totals stay within [drift_bound] of the weighted means on offer.

    Give the weight that is left over to declining. The action that leaves the least drift does no
    worse than a random one, which adds only its variance to the drift's square. A share between
    0 and 1 has a variance of at most 1/4. *)
From BothWorlds Require Export Descent Ours.

(* Weights that are not negative and sum to at most 1. *)
Definition is_mixture {A} (mix : list (Q * A)) :=
  Forall (fun x => 0 <= fst x) mix /\ sum mix fst <= 1.

Lemma mixture_le {A} (mix : list (Q * A)) f c : is_mixture mix -> 0 <= c ->
  (forall x, In x (outcomes mix) -> f x <= c) -> mean mix f <= c.
Proof.
  intros [N W] C H. apply Qle_trans with (c * sum mix fst); [|nra].
  unfold mean. termwise x I. specialize (H _ (in_map snd _ _ I)).
  pose proof (proj1 (Forall_forall _ _) N x I) as Nx. cbv beta in Nx. nra.
Qed.

Lemma mean_of_sum {A B} (P : law A) (l : list B) f :
  mean P (fun x => sum l (f x)) == sum l (fun i => mean P (fun x => f x i)).
Proof. unfold mean. rewrite <- sum_swap. termwise x I. apply sum_scale. Qed.

Lemma share_variance {A} (P : law A) (y : A -> Q) d : is_law P ->
  (forall x, In x (outcomes P) -> 0 <= y x <= 1) ->
  mean P (fun x => (d + y x - mean P y) ^ 2) <= d ^ 2 + (1#4).
Proof.
  intros L Y. set (p := mean P y).
  apply Qle_trans with (mean P (fun x => (d - p) ^ 2 + (2 * (d - p) + 1) * y x)).
  - apply (mean_le P L). intros x I. specialize (Y x I). rewrite !square. nra.
  - rewrite <- mean_add, <- mean_scale, mean_const, !square by exact L. fold p.
    pose proof (square_nonneg (p - (1#2))). lra.
Qed.

(* A share of a bound of 0 is 0, as is any quotient by 0. *)
Lemma share_spec x most : 0 <= x <= most -> 0 <= x / most <= 1 /\ x == most * (x / most).
Proof.
  intros H. destruct (Qeq_dec most 0) as [Z|N].
  - assert (X : x == 0) by lra. unfold Qdiv. rewrite X. lra.
  - split; [split; [apply Qle_shift_div_l | apply Qle_shift_div_r] | field]; lra.
Qed.

Lemma nth_map_seq (f : nat -> Q) n i : In i (seq 0 n) -> map f (seq 0 n) @ i = f i.
Proof.
  rewrite in_seq. intros I. rewrite (nth_indep _ 0 (f O)) by (rewrite map_length, seq_length; lia).
  now rewrite map_nth, seq_nth by lia.
Qed.

Section Least.
Context {A : Type} (size : A -> Q).
Definition least := fold_left (fun best a => if size best <=? size a then best else a).

Lemma least_in l : forall first, In (least l first) (first :: l).
Proof.
  induction l as [|a l IH]; intros first; simpl; [now left|].
  destruct (size first <=? size a); [destruct (IH first) | destruct (IH a)]; auto.
Qed.

Lemma least_le l : forall first x, In x (first :: l) -> size (least l first) <= size x.
Proof.
  induction l as [|a l IH]; intros first x I; simpl; [destruct I as [->|[]]; lra|].
  pose proof (fun y => IH y y (in_eq y l)) as Head.
  destruct (leb_spec (size first) (size a)), I as [<-|[<-|I]]; auto with datatypes.
  - specialize (Head first). lra.
  - specialize (Head a). lra.
Qed.

Lemma least_first l first : (forall x, size first <= size x) -> least l first = first.
Proof.
  intros H. induction l as [|a l IH]; simpl; [easy|]. now rewrite (proj2 (Qle_bool_iff _ _) (H a)).
Qed.
End Least.

Section Tracking.
Variable s : setting.

(** * The parts of [track] *)

Definition coordinates := seq 0 (S (length (rate s))).
Definition drift_after (drift : vector) (offered : list (Q * action)) (x : action) :=
  map (fun i => Qred (drift@i + scaled s x @ i - mean offered (fun a => scaled s a @ i)))
      coordinates.
Definition nearest drift offered :=
  least (fun x => sum (drift_after drift offered x) (fun d => d ^ 2)) (outcomes offered) decline.
Definition squared_length (drift : vector) := sum coordinates (fun i => drift@i ^ 2).

Lemma track_cons drift offered later : track s drift (offered :: later) =
  nearest drift offered :: track s (drift_after drift offered (nearest drift offered)) later.
Proof. reflexivity. Qed.

Lemma drift_after_at drift offered x i : In i coordinates -> drift_after drift offered x @ i ==
  drift@i + scaled s x @ i - mean offered (fun a => scaled s a @ i).
Proof. intros I. unfold drift_after, coordinates. now rewrite nth_map_seq, Qred_correct. Qed.

Lemma squared_length_after drift offered x :
  sum (drift_after drift offered x) (fun d => d ^ 2) ==
  squared_length (drift_after drift offered x).
Proof.
  unfold squared_length, drift_after. rewrite sum_map. termwise i I.
  unfold coordinates. now rewrite nth_map_seq.
Qed.

Lemma squared_length_zero drift :
  (forall i, In i coordinates -> drift@i == 0) -> squared_length drift == 0.
Proof. intros Z. apply sum_zero. intros i I. now rewrite (Z i I). Qed.

Lemma track_is_plan offers requests :
  Forall2 (fun request offered => incl (outcomes offered) (decline :: request)) requests offers ->
  forall drift, is_plan requests (track s drift offers).
Proof.
  induction 1 as [|r offered later others H _ IH]; intros drift; [constructor|].
  rewrite track_cons. constructor; [|apply IH].
  apply (incl_cons (in_eq _ _) H), least_in.
Qed.

(** * Shares *)

Definition bounded (a : action) :=
  0 <= reward a <= top_reward s /\ each s (fun j => 0 <= use a @ j <= largest_use s @ j).

Lemma scaled_use a j : In j (resources s) -> scaled s a @ S j = use a @ j / largest_use s @ j.
Proof. apply (nth_map_seq (fun j => use a @ j / largest_use s @ j)). Qed.

Lemma coordinate_of_resource j : In (S j) coordinates <-> In j (resources s).
Proof. unfold coordinates, resources. rewrite !in_seq. lia. Qed.

Lemma scaled_decline i : In i coordinates -> scaled s decline @ i == 0.
Proof.
  destruct i as [|j]; [intros _; apply Qmult_0_l|]. rewrite coordinate_of_resource. intros J.
  rewrite scaled_use, decline_at by exact J. apply Qmult_0_l.
Qed.

Lemma scaled_bounds a i : bounded a -> In i coordinates -> 0 <= scaled s a @ i <= 1.
Proof.
  intros [R U]. destruct i as [|j]; [intros _; now apply share_spec|].
  rewrite coordinate_of_resource. intros J. rewrite scaled_use by exact J. now apply share_spec, U.
Qed.

(** * With no weight on offer, there is no drift, and every period is declined *)

Lemma track_weightless offers : Forall (fun offered => forall f, mean offered f == 0) offers ->
  forall drift, (forall i, In i coordinates -> drift@i == 0) ->
  track s drift offers = repeat decline (length offers).
Proof.
  induction 1 as [|offered later W _ IH]; intros drift Z; [reflexivity|].
  assert (Still : forall i, In i coordinates -> drift_after drift offered decline @ i == 0).
  { intros i I. rewrite drift_after_at, W, Z, scaled_decline by exact I. lra. }
  assert (N : nearest drift offered = decline).
  { apply least_first. intros x. rewrite squared_length_after, squared_length_zero by exact Still.
    apply sum_nonneg. intros. apply square_nonneg. }
  now rewrite track_cons, N, IH.
Qed.

(** * The drift *)

Definition sound (offered : list (Q * action)) :=
  is_mixture offered /\ forall a, In a (decline :: outcomes offered) -> bounded a.

Lemma drift_step drift offered : sound offered ->
  squared_length (drift_after drift offered (nearest drift offered))
  <= squared_length drift + length coordinates * (1#4).
Proof.
  intros [[N W] B]. set (P := (1 - sum offered fst, decline) :: offered).
  assert (L : is_law P) by (split; [simpl; lra | constructor; [simpl; lra | exact N]]).
  apply Qle_trans with (mean P (fun x => squared_length (drift_after drift offered x))).
  - rewrite <- (mean_const P L (squared_length _)). apply (mean_le P L). intros x I.
    rewrite <- !squared_length_after.
    now apply (least_le (fun x => sum (drift_after drift offered x) (fun d => d ^ 2))).
  - unfold squared_length. rewrite mean_of_sum, <- sum_const. termwise i I.
    eapply Qle_trans;
      [|apply (share_variance P (fun a => scaled s a @ i)); auto using scaled_bounds].
    assert (M : mean P (fun a => scaled s a @ i) == mean offered (fun a => scaled s a @ i)).
    { unfold mean, P. rewrite sum_cons. cbn [snd]. rewrite scaled_decline by exact I. lra. }
    apply (mean_le P L). intros x _. rewrite drift_after_at, M by exact I. lra.
Qed.

(* How far a total of [track] is ahead of the total of the weighted means. *)
Definition excess drift offers (f : action -> Q) :=
  sum (track s drift offers) f - sum offers (fun offered => mean offered f).

Lemma excess_cons drift offered later f : let x := nearest drift offered in
  excess drift (offered :: later) f ==
  f x - mean offered f + excess (drift_after drift offered x) later f.
Proof. unfold excess. cbv zeta. rewrite track_cons, !sum_cons. lra. Qed.

Lemma final_drift offers i : Forall sound offers -> In i coordinates -> forall drift,
  (drift@i + excess drift offers (fun a => scaled s a @ i)) ^ 2
  <= squared_length drift + length coordinates * length offers * (1#4).
Proof.
  intros F I. induction F as [|offered later H _ IH]; intros drift; cbn [length].
  - assert (drift@i ^ 2 <= squared_length drift).
    { apply (sum_term _ (fun i => drift@i ^ 2)); [intros; apply square_nonneg | exact I]. }
    unfold excess. cbn [track]. rewrite !sum_nil, rational_0, square in *. lra.
  - specialize (IH (drift_after drift offered (nearest drift offered))).
    rewrite drift_after_at in IH by exact I. pose proof (drift_step drift offered H).
    rewrite excess_cons, rational_S. rewrite square in *. lra.
Qed.

Lemma drift_bound_nonneg T : 0 <= drift_bound s T.
Proof. apply Qmult_le_0_compat; [apply rational_nonneg | easy]. Qed.

Lemma drift_bound_mono T T' : (T <= T')%nat -> drift_bound s T <= drift_bound s T'.
Proof.
  intros L. apply Qmult_le_compat_r; [|easy].
  now apply rational_le, Nat.sqrt_up_le_mono, Nat.mul_le_mono_l.
Qed.

Lemma drift_bound_square (T : nat) : length coordinates * T * (1#4) <= drift_bound s T ^ 2.
Proof.
  unfold coordinates, drift_bound. rewrite seq_length, <- rational_mul. set (n := (_ * T)%nat).
  assert (R : n <= root n * root n).
  { rewrite <- rational_mul. apply rational_le, Nat.sqrt_sqrt_up_spec. lia. }
  rewrite square. change (root n / 2) with (root n * (1#2)). lra.
Qed.

Lemma scaled_excess offers i T : Forall sound offers -> In i coordinates ->
  (length offers <= T)%nat ->
  - drift_bound s T <= excess [] offers (fun a => scaled s a @ i) <= drift_bound s T.
Proof.
  intros F I L. pose proof (final_drift offers i F I []) as D.
  assert (Z : forall i, [] @ i == 0) by now intros [].
  pose proof (drift_bound_square (length offers)) as E.
  rewrite squared_length_zero, Z, !Qplus_0_l in D by auto. rewrite square in D, E.
  pose proof (drift_bound_nonneg (length offers)). pose proof (drift_bound_mono _ _ L). nra.
Qed.

Lemma excess_unscaled f g most offers : Forall sound offers ->
  (forall a, bounded a -> f a == most * g a) ->
  forall drift, excess drift offers f == most * excess drift offers g.
Proof.
  intros F E. induction F as [|offered later [_ B] _ IH]; intros drift.
  { unfold excess. simpl. lra. }
  assert (mean offered f == most * mean offered g).
  { rewrite mean_scale. apply mean_eq. auto with datatypes. }
  rewrite !excess_cons, IH, E by apply B, least_in. lra.
Qed.

Hypothesis V : valid s.

Theorem track_earns offers T : Forall sound offers -> (length offers <= T)%nat ->
  - (drift_bound s T * top_reward s) <= excess [] offers reward.
Proof.
  intros F L. assert (0 <= top_reward s) by apply V.
  destruct (scaled_excess offers 0 T F (in_eq _ _) L).
  rewrite (excess_unscaled _ (fun a => scaled s a @ 0) (top_reward s) _ F); [nra|].
  intros a [R _]. now apply share_spec.
Qed.

Theorem track_spends offers T j : Forall sound offers -> (length offers <= T)%nat ->
  In j (resources s) ->
  excess [] offers (fun a => use a @ j) <= drift_bound s T * largest_use s @ j.
Proof.
  intros F L J. assert (0 <= largest_use s @ j) by now apply V.
  destruct (scaled_excess offers (S j) T F (proj2 (coordinate_of_resource j) J) L).
  rewrite (excess_unscaled _ (fun a => scaled s a @ S j) (largest_use s @ j) _ F); [nra|].
  intros a [_ U]. rewrite scaled_use by exact J. now apply share_spec, U.
Qed.
End Tracking.
