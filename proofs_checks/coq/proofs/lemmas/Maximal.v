(** Kolmogorov's maximal inequality, with restarts.

    Each draw brings a gain that may depend on the earlier draws, has a mean of at most 0, and lies
    within [width] of some centre. The square of the centred total grows by at most width² a draw
    on average, so in T draws the total reaches 2√T width with probability at most 1/4. It then
    overshoots by at most 2 width, and the argument starts again from there. *)
From BothWorlds Require Export Sums.

Section Totals.
Context {A : Type}.
Implicit Type gain : list A -> A -> Q. (* of the earlier draws, and of this one *)

Definition after (x : A) gain := fun past => gain (x :: past).
Fixpoint running_total gain (draws : list A) : Q :=
  match draws with
  | [] => 0
  | x :: later => gain [] x + running_total (after x gain) later
  end.
Fixpoint stays_under gain (level : Q) (draws : list A) : bool :=
  (0 <=? level) &&
  match draws with
  | [] => true
  | x :: later => stays_under (after x gain) (level - gain [] x) later
  end.

Lemma stays_under_prefix draws : forall gain level t,
  stays_under gain level draws = true -> running_total gain (firstn t draws) <= level.
Proof.
  induction draws as [|x later IH]; intros gain level [|t] [N%Qle_bool_iff Later]%andb_prop;
    try exact N.
  apply (IH _ _ t) in Later. cbn [firstn running_total]. lra.
Qed.

Lemma running_total_sub f draws : forall gain,
  running_total (fun past x => f x - gain past x) draws == sum draws f - running_total gain draws.
Proof.
  induction draws as [|x later IH]; intros gain; [reflexivity|].
  cbn [running_total]. rewrite sum_cons, (IH (after x gain)). lra.
Qed.

Lemma running_total_memoryless f draws : running_total (fun _ => f) draws = sum draws f.
Proof. induction draws as [|x later IH]; [reflexivity|]. now rewrite sum_cons, <- IH. Qed.

(** * There are finitely many histories *)

Fixpoint histories (items : list A) (n : nat) : list (list A) :=
  match n with
  | O => []
  | S n => [] :: flat_map (fun x => map (cons x) (histories items n)) items
  end.

Lemma in_histories items n : forall past,
  (length past < n)%nat -> incl past items -> In past (histories items n).
Proof.
  induction n as [|n IH]; intros [|x past] L I; [easy | easy | now left | right].
  apply incl_cons_inv in I as [X I]. apply in_flat_map. exists x. split; [exact X|].
  apply in_map, IH; [simpl in L; lia | exact I].
Qed.

Lemma least_history items n (f : list A -> Q) :
  exists least, forall past, (length past < n)%nat -> incl past items -> f least <= f past.
Proof.
  assert (Least : forall l, exists least, forall past, In past l -> f least <= f past).
  { induction l as [|new l [old IH]]; [now exists []|].
    destruct (Qlt_le_dec (f new) (f old)); [exists new | exists old];
      intros past [<-|I%IH]; lra. }
  destruct (Least (histories items n)) as [least H]. exists least. auto using in_histories.
Qed.
End Totals.

Section Maximal.
Context {A : Type} (P : law A) (width : Q).
Hypotheses (law : is_law P) (width_nonneg : 0 <= width).

Definition unfavourable (f : A -> Q) := mean P f <= 0 /\
  exists centre, forall x, In x (outcomes P) -> centre - width <= f x <= centre + width.
Definition unfavourable_for (n : nat) (gain : list A -> A -> Q) :=
  forall past, (length past < n)%nat -> incl past (outcomes P) -> unfavourable (gain past).

Lemma unfavourable_first n gain : unfavourable_for (S n) gain -> unfavourable (gain []).
Proof. intros U. apply U; [apply Nat.lt_0_succ | apply incl_nil_l]. Qed.

Lemma unfavourable_after n gain x :
  unfavourable_for (S n) gain -> In x (outcomes P) -> unfavourable_for n (after x gain).
Proof. intros U X past L I. apply U; [simpl; lia | now apply incl_cons]. Qed.

Lemma centred_gain f : unfavourable f -> exists g,
  (forall x, In x (outcomes P) -> f x <= g x <= 2 * width) /\
  forall y, mean P (fun x => (y + g x) * (y + g x)) <= y * y + width * width.
Proof.
  intros (Mean & c & Range). set (m := mean P f) in *. exists (fun x => f x - m). split.
  - assert (c - width <= m).
    { rewrite <- (mean_const P law (c - width)). apply (mean_le P law). apply Range. }
    intros x X%Range. lra.
  - intros y. set (d := y + c - m).
    apply Qle_trans with (mean P (fun x => 2 * d * f x + (d * d - 2 * d * c + width * width))).
    + apply (mean_le P law). intros x X%Range.
      assert ((f x - c) * (f x - c) <= width * width) by nra. unfold d. lra.
    + rewrite <- mean_add, <- mean_scale, mean_const by exact law. fold m.
      assert (0 <= (c - m) * (c - m)) by (generalize (c - m); intros; nra). unfold d. lra.
Qed.

(* The probability that the total passes the level within n draws. *)
Definition risk (n : nat) (gain : list A -> A -> Q) (level : Q) :=
  expect P n (fun draws => if stays_under gain level draws then 0 else 1).

Lemma risk_le_1 n gain level : risk n gain level <= 1.
Proof.
  rewrite <- (expect_const P law n 1). apply (expect_le P law). intros draws _ _.
  now destruct (stays_under _ _ _).
Qed.

Lemma risk_0 gain level : 0 <= level -> risk 0 gain level = 0.
Proof. intros N%Qle_bool_iff. unfold risk. cbn [expect stays_under]. now rewrite N. Qed.

Lemma risk_S n gain level : 0 <= level ->
  risk (S n) gain level = mean P (fun x => risk n (after x gain) (level - gain [] x)).
Proof. intros N%Qle_bool_iff. unfold risk. cbn [expect stays_under]. now rewrite N. Qed.

Lemma no_risk_without_width n : width == 0 -> forall gain level,
  unfavourable_for n gain -> 0 <= level -> risk n gain level <= 0.
Proof.
  intros Zero. induction n as [|n IH]; intros gain level U N; [now rewrite risk_0|].
  destruct (centred_gain _ (unfavourable_first _ _ U)) as (g & Range & _).
  rewrite risk_S, <- (mean_const P law 0) by exact N. apply (mean_le P law). intros x X.
  apply IH; [now apply unfavourable_after|]. specialize (Range x X). lra.
Qed.

(* If [rest] is passed with probability at most p, then a centred total that stands at y must first
   climb to [height], and pass [rest] from there. *)
Lemma kolmogorov T p rest height : 0 <= p -> 0 <= rest -> 0 <= height ->
  (forall n gain level, (n <= T)%nat -> unfavourable_for n gain -> rest <= level ->
     risk n gain level <= p) ->
  forall n gain level y, (n <= T)%nat -> unfavourable_for n gain ->
    y <= height + 2 * width -> rest + height + 2 * width <= level + y ->
    height * height * risk n gain level <= p * (y * y + n * (width * width)).
Proof.
  intros Chance Rest Height Restart. induction n as [|n IH]; intros gain level y L U Y Level.
  { rewrite risk_0, rational_0 by lra. assert (0 <= y * y) by nra. nra. }
  destruct (Qlt_le_dec y height) as [Below|Reached].
  - destruct (centred_gain _ (unfavourable_first _ _ U)) as (g & Range & Variance).
    apply Qle_trans with (mean P (fun x => p * ((y + g x) * (y + g x) + n * (width * width)))).
    + rewrite risk_S, mean_scale by lra. apply (mean_le P law). intros x X. specialize (Range x X).
      apply IH; [lia | now apply unfavourable_after | lra | lra].
    + rewrite <- mean_scale, <- mean_add, mean_const, rational_S by exact law.
      specialize (Variance y). nra.
  - assert (Risk : risk (S n) gain level <= p) by (apply Restart; [exact L | exact U | lra]).
    assert (0 <= S n * (width * width)) by (apply Qmult_le_0_compat; [apply rational_nonneg | nra]).
    assert (Square : 0 <= height * height <= y * y + S n * (width * width)) by nra.
    revert Square. generalize (height * height) (y * y + S n * (width * width)). intros. nra.
Qed.

Lemma risk_after_restarts T (k : nat) : 0 < width -> (0 < T)%nat ->
  forall n gain level, (n <= T)%nat -> unfavourable_for n gain ->
    k * (2 * root T + 2) * width <= level -> risk n gain level <= / 4 ^ Z.of_nat k.
Proof.
  intros Width Pos. destruct (Nat.sqrt_up_spec T Pos) as [_ Square]. fold (root T) in Square.
  assert (Root : 1 <= root T) by (apply (rational_le 1); nia).
  induction k as [|k IH]; intros n gain level L U Level; [apply risk_le_1|].
  rewrite power_S, Qinv_mult_distr. rewrite rational_S in Level.
  assert (Chance : 0 <= / 4 ^ Z.of_nat k) by now apply Qinv_le_0_compat, Qpower_0_le.
  assert (Rest : 0 <= k * (2 * root T + 2) * width).
  { pose proof (rational_nonneg k). repeat apply Qmult_le_0_compat; lra. }
  set (p := / 4 ^ Z.of_nat k) in *. set (height := 2 * root T * width).
  assert (Height : 0 < height) by (unfold height; nra).
  apply (Qmult_le_l _ _ (height * height)); [nra|].
  eapply Qle_trans.
  { apply (kolmogorov T p _ height Chance Rest (Qlt_le_weak _ _ Height) IH n gain level 0 L U);
      unfold height in *; lra. }
  assert (Few : n <= root T * root T) by (rewrite <- rational_mul; apply rational_le; lia).
  apply (Qmult_le_compat_r _ _ (p * (width * width))) in Few; [|apply Qmult_le_0_compat; nra].
  unfold height. change (/ 4) with (1#4). lra.
Qed.

Theorem maximal_inequality T (k : nat) gain : unfavourable_for T gain ->
  risk T gain (k * (2 * root T + 2) * width) <= / 4 ^ Z.of_nat k.
Proof.
  intros U. assert (Chance : 0 <= / 4 ^ Z.of_nat k) by now apply Qinv_le_0_compat, Qpower_0_le.
  assert (Level : 0 <= k * (2 * root T + 2) * width).
  { pose proof (rational_nonneg k). pose proof (rational_nonneg (root T)).
    repeat apply Qmult_le_0_compat; lra. }
  destruct (Nat.eq_0_gt_0_cases T) as [->|Pos]; [now rewrite risk_0|].
  destruct (Qlt_le_dec 0 width) as [Width|Zero].
  - apply (risk_after_restarts T); auto using Qle_refl.
  - apply Qle_trans with 0; [|exact Chance]. apply no_risk_without_width; auto. lra.
Qed.
End Maximal.
