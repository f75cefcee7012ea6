(** A long i.i.d. sequence is balanced: on every window, the sum of every bounded function is
    within eT of its mean, except with probability o(1/T²). Lemma 6 bounds the count of one outcome
    in all prefixes at once. There are finitely many outcomes, a sum is a combination of their
    counts, and a window is the difference of two prefixes. *)
From BothWorlds Require Import Sums Lemma6.

Definition near (error x y : Q) := y - error <= x <= y + error.

(* The first terms of the series for (1 - x)^(-n). *)
Lemma power_times_series x (n : nat) : x <= 1 -> (1 - x) ^ Z.of_nat n *
  (6 + 6 * n * x + 3 * n * (n + 1) * x ^ 2 + n * (n + 1) * (n + 2) * x ^ 3) <= 6.
Proof.
  intros X. induction n as [|n IH]; [rewrite rational_0; simpl; lra|].
  rewrite power_S, rational_S. pose proof (rational_nonneg n).
  assert (Drop : 0 <= (1 - x) ^ Z.of_nat n * ((n + 1) * (n + 2) * (n + 3)) * (x * x * (x * x))).
  { apply Qmult_le_0_compat; [|generalize (x * x); intros; nra].
    repeat apply Qmult_le_0_compat; try apply Qpower_0_le; lra. }
  revert IH Drop. generalize ((1 - x) ^ Z.of_nat n). simpl. intros. lra.
Qed.

Lemma below_exp_cube p z : 0 < z -> below_exp p z -> p * (z * z * z) <= 6.
Proof.
  intros Z (n & N & Below). set (x := z / n) in *.
  assert (Product : z == n * x) by (unfold x; field; lra). assert (X : 0 < x < 1) by nra.
  eapply Qle_trans; [|apply (power_times_series x n); lra].
  assert (Power : 0 <= (1 - x) ^ Z.of_nat n) by (apply Qpower_0_le; lra).
  assert (0 <= z * z * z) by (repeat apply Qmult_le_0_compat; lra).
  apply Qle_trans with ((1 - x) ^ Z.of_nat n * (z * z * z)); [apply Qmult_le_compat_r; lra|].
  rewrite !(Qmult_comm ((1 - x) ^ Z.of_nat n)). apply Qmult_le_compat_r; [|exact Power].
  assert (Rest : 0 <= z * (6 + 3 * (z + x) + x * (3 * z + 2 * x))) by
    (apply Qmult_le_0_compat; nra).
  rewrite Product in Rest |- *. simpl. lra.
Qed.

Section Draws.
Context {A : Type} (P : law A).
Hypothesis law : is_law P.

(** * Events that fail with probability o(1/T²) *)

Definition almost_always (event : nat -> list A -> Prop) :=
  forall c, 0 < c -> for_large (fun T => with_probability P T (1 - c / T ^ 2) (event T)).

Lemma almost_always_impl (event weaker : nat -> list A -> Prop) : almost_always event ->
  for_large (fun T => forall draws, length draws = T -> event T draws -> weaker T draws) ->
  almost_always weaker.
Proof.
  intros Event Implies c C. destruct (for_large_and _ _ (Event c C) Implies) as [large Both].
  exists large. intros T L. destruct (Both T L) as [(good & Good & Chance) Weaker].
  exists good. auto.
Qed.

Lemma almost_always_and first second : almost_always first -> almost_always second ->
  almost_always (fun T draws => first T draws /\ second T draws).
Proof.
  intros First Second c C. assert (Half : 0 < c * (1 # 2)) by lra.
  destruct (for_large_and _ _ (First _ Half) (Second _ Half)) as [large Both].
  exists large. intros T L. destruct (Both T L) as [(f & F & Pf) (g & G & Pg)].
  exists (fun draws => f draws && g draws). split.
  - intros draws Length [? ?]%andb_prop. auto.
  - assert (Union : expect P T (fun d => if f d then 1 else 0) +
                    expect P T (fun d => if g d then 1 else 0)
                    <= expect P T (fun d => if f d && g d then 1 else 0) + expect P T (fun _ => 1)).
    { rewrite !expect_add. apply expect_le; auto. intros d _ _. destruct (f d), (g d); simpl; lra. }
    rewrite expect_const in Union by exact law.
    unfold Qdiv in *. lra.
Qed.

Lemma almost_always_sure event :
  (forall T, with_probability P T 1 (event T)) -> almost_always event.
Proof.
  intros Sure c C. exists O. intros T _. destruct (Sure T) as (good & Good & Chance).
  exists good. split; [exact Good|]. assert (0 <= / T ^ 2) by apply Qinv_le_0_compat, Qsqr_nonneg.
  unfold Qdiv. nra.
Qed.

Lemma almost_always_all {B} (items : list B) event : (forall x, almost_always (event x)) ->
  almost_always (fun T draws => Forall (fun x => event x T draws) items).
Proof.
  intros Each. induction items as [|x items IH].
  - apply almost_always_sure. intros T. exists (fun _ => true). split; [constructor|].
    rewrite expect_const by exact law. lra.
  - apply (almost_always_impl _ _ (almost_always_and _ _ (Each x) IH)).
    exists O. intros T _ draws _ []. now constructor.
Qed.

(** * One function, on all prefixes *)

Fixpoint stays_below (gain : A -> Q) (level : Q) (draws : list A) : bool :=
  if level <=? 0 then false else
  match draws with
  | [] => true
  | x :: later => stays_below gain (level - gain x) later
  end.

Lemma stays_below_prefix gain early late : forall level,
  stays_below gain level (early ++ late) = true -> sum early gain < level.
Proof.
  induction early as [|x early IH]; intros level; simpl.
  - destruct late; simpl; now destruct (leb_spec level 0).
  - destruct (level <=? 0); [easy|]. intros H%IH. lra.
Qed.

Lemma stays_below_chance gain T : forall state level,
  expect P T (fun draws => if stays_below gain level draws then 1 else 0) +
  crossing (fun _ => P) gain T state level == 1.
Proof.
  induction T as [|T IH]; intros state level; simpl; destruct (level <=? 0); try lra.
  - rewrite mean_const, expect_const by exact law. lra.
  - rewrite mean_add, <- (mean_const P law 1). apply mean_eq. intros x _. apply IH.
Qed.

Lemma gain_near_difference epsilon x y : 0 < epsilon <= 1 # 2 -> 0 <= x <= 1 -> 0 <= y <= 1 ->
  x - y - 3 * epsilon <= x / (1 + epsilon) - y / (1 - epsilon).
Proof.
  intros E X Y. assert (x - epsilon <= x / (1 + epsilon)) by (apply Qle_shift_div_l; nra).
  assert (y / (1 - epsilon) <= y + 2 * epsilon) by (apply Qle_shift_div_r; nra). lra.
Qed.

Lemma prefixes_rarely_ahead x y e :
  0 < e <= 1 -> (forall a, 0 <= x a <= 1 /\ 0 <= y a <= 1) -> mean P x <= mean P y ->
  almost_always (fun T draws => forall early late, draws = early ++ late ->
    sum early x <= sum early y + e * T).
Proof.
  intros E Range Fair c C. set (epsilon := e * (1 # 4)).
  assert (Epsilon : e == 4 * epsilon) by (unfold epsilon; lra). clearbody epsilon.
  set (k := epsilon ^ 2 * epsilon ^ 2 * epsilon ^ 2).
  assert (K : 0 < k * c) by (repeat apply Qmult_lt_0_compat; simpl; lra).
  destruct (for_large_and _ _ (for_large_above 0) (for_large_above (6 / (k * c)))) as [large Large].
  exists large. intros T L. destruct (Large T L) as [Positive Long].
  set (gain a := x a / (1 + epsilon) - y a / (1 - epsilon)).
  exists (stays_below gain (epsilon * T * 1)). split.
  - intros draws Length Good early late ->. apply stays_below_prefix in Good.
    assert (Short : length early <= T) by (apply rational_le; rewrite app_length in Length; lia).
    assert (Gain : sum early x - sum early y - sum early (fun _ => 3 * epsilon) <= sum early gain).
    { termwise a I. apply gain_near_difference; [lra | apply Range ..]. }
    rewrite sum_const in Gain. nra.
  - assert (start : A) by (destruct P as [|[p a] ?]; [now destruct law | exact a]).
    pose proof (stays_below_chance gain T start (epsilon * T * 1)) as Chance.
    set (p := crossing _ _ _ _ _) in Chance.
    assert (Cube : p * (epsilon ^ 2 * T * (epsilon ^ 2 * T) * (epsilon ^ 2 * T)) <= 6).
    { apply below_exp_cube; [repeat apply Qmult_lt_0_compat; simpl; lra|].
      apply (lemma6 A (fun _ => P) x y); [lra .. |]. intros a. specialize (Range a). tauto. }
    assert (p <= c / T ^ 2); [|lra]. apply Qle_shift_div_l; [simpl; nra|].
    assert (6 / (k * c) * (k * c) == 6) by (rewrite Qmult_comm; apply Qmult_div_r; lra).
    assert (6 <= c * (k * T)) by nra.
    apply (Qmult_le_r _ _ (k * T)); [nra|]. unfold k in *. simpl in *. lra.
Qed.

Definition on_prefixes (error : Q) (f : A -> Q) (draws : list A) :=
  forall early late, draws = early ++ late -> near error (sum early f) (length early * mean P f).

Lemma prefixes_near_mean f e : 0 < e <= 1 -> (forall a, 0 <= f a <= 1) ->
  almost_always (fun T => on_prefixes (e * T) f).
Proof.
  intros E Range. assert (Mean : 0 <= mean P f <= 1).
  { rewrite <- (mean_const P law 0), <- (mean_const P law 1).
    split; apply mean_le; auto; intros; apply Range. }
  eapply almost_always_impl; [apply almost_always_and|].
  - apply (prefixes_rarely_ahead f (fun _ => mean P f) e); auto. rewrite mean_const by auto. lra.
  - apply (prefixes_rarely_ahead (fun _ => mean P f) f e); auto. rewrite mean_const by auto. lra.
  - exists O. intros T _ draws _ [Above Below] early late Split.
    specialize (Above _ _ Split). specialize (Below _ _ Split).
    rewrite sum_const in Above, Below. unfold near. lra.
Qed.

(** * All functions, on all windows *)

Variable same : forall a b : A, {a = b} + {a <> b}.

(* The outcomes of positive probability. *)
Definition support := outcomes (filter (fun x => negb (fst x <=? 0)) P).

Lemma support_spec a : In a support <-> exists p, In (p, a) P /\ 0 < p.
Proof.
  unfold support, outcomes. rewrite in_map_iff. setoid_rewrite filter_In. split.
  - intros ([p b] & <- & I & Positive). exists p. simpl in *. now destruct (leb_spec p 0).
  - intros (p & I & Positive). exists (p, a). simpl.
    destruct (leb_spec p 0); [lra | auto].
Qed.

Lemma support_outcomes : incl support (outcomes P).
Proof. intros a (p & I & _)%support_spec. apply (in_map snd _ _ I). Qed.

Lemma mean_on_support f g : (forall a, In a support -> f a == g a) -> mean P f == mean P g.
Proof.
  intros H. apply sum_eq. intros [p a] I. simpl.
  pose proof (proj1 (Forall_forall _ _) (proj2 law) _ I) as N. simpl in N.
  destruct (Qlt_le_dec 0 p); [rewrite H by (apply support_spec; eauto); lra|].
  setoid_replace p with 0 by lra. lra.
Qed.

Lemma draws_in_support T : with_probability P T 1 (fun draws => incl draws support).
Proof.
  exists (forallb (fun a => if in_dec same a support then true else false)). split.
  - intros draws _ Good a I. rewrite forallb_forall in Good. specialize (Good a I).
    now destruct (in_dec same a support).
  - induction T as [|T IH]; simpl; [lra|]. erewrite mean_on_support, mean_const; eauto.
    intros a I. cbv beta. now destruct (in_dec same a support).
Qed.

Definition indicator (kind a : A) := if same kind a then 1 else 0.
Definition kinds := nodup same (outcomes P).

Lemma sum_over_kinds f a : In a (outcomes P) -> f a == sum kinds (fun k => f k * indicator k a).
Proof.
  intros (u & v & Split)%(nodup_In same)%in_split.
  pose proof (NoDup_nodup same (outcomes P)) as Once. unfold kinds. rewrite Split in *.
  apply NoDup_remove_2 in Once. rewrite in_app_iff in Once. unfold indicator.
  rewrite sum_app, sum_cons, !sum_zero; [destruct (same a a); [lra | easy] | ..];
    intros k I; (destruct (same k a) as [->|]; [tauto | lra]).
Qed.

Lemma deviation_by_kind f draws : incl draws (outcomes P) ->
  sum draws f - length draws * mean P f ==
  sum kinds (fun k => f k * (sum draws (indicator k) - length draws * mean P (indicator k))).
Proof.
  intros Drawn.
  rewrite (sum_eq draws f _ (fun a I => sum_over_kinds f a (Drawn a I))), sum_swap.
  assert (Mean : mean P f == sum kinds (fun k => f k * mean P (indicator k))).
  { rewrite (mean_eq P f _ (sum_over_kinds f)). unfold mean.
    rewrite (sum_eq P _ _ (fun x _ => sum_scale _ _ _)), sum_swap.
    termwise k K. termwise x I. lra. }
  rewrite Mean. termwise k K. rewrite <- sum_scale. lra.
Qed.

Definition balanced (top error : Q) (draws : list A) :=
  incl draws support /\
  forall early window late f, draws = early ++ window ++ late ->
    (forall a, In a (outcomes P) -> 0 <= f a <= top) ->
    near error (sum window f) (length window * mean P f).

Lemma balanced_parts top error more early late : error <= more ->
  balanced top error (early ++ late) -> balanced top more early /\ balanced top more late.
Proof.
  intros More [[Early Late]%incl_app_inv Windows].
  split; (split; [assumption|]); intros u window v f -> Range.
  - specialize (Windows u window (v ++ late) f). rewrite <- !app_assoc in Windows.
    specialize (Windows eq_refl Range). unfold near in *. lra.
  - specialize (Windows (early ++ u) window v f). rewrite <- !app_assoc in Windows.
    specialize (Windows eq_refl Range). unfold near in *. lra.
Qed.

Lemma balanced_by_counts top error more draws :
  incl draws support -> Forall (fun k => on_prefixes error (indicator k) draws) kinds ->
  length kinds * (2 * top * error) <= more -> balanced top more draws.
Proof.
  intros Drawn Counts More. split; [exact Drawn|]. intros early window late f -> Range.
  assert (Window : incl window (outcomes P)).
  { intros a I. apply support_outcomes, Drawn. auto with datatypes. }
  pose proof (deviation_by_kind f window Window) as Deviation.
  set (term k := f k * _) in Deviation.
  assert (Terms : forall k, In k kinds -> - (2 * top * error) <= term k <= 2 * top * error).
  { intros k K. rewrite Forall_forall in Counts. specialize (Range k (proj1 (nodup_In _ _ _) K)).
    pose proof (Counts k K _ _ eq_refl) as Start.
    pose proof (Counts k K _ _ (app_assoc _ _ _)) as Stop.
    unfold near in Start, Stop. rewrite sum_app, app_length, rational_add in Stop.
    unfold term. set (d := sum window _ - _).
    assert (D : - (2 * error) <= d <= 2 * error) by (unfold d; lra).
    clearbody d. clear - D Range. nra. }
  pose proof (sum_le _ _ _ (fun k K => proj1 (Terms k K))) as Low.
  pose proof (sum_le _ _ _ (fun k K => proj2 (Terms k K))) as High.
  rewrite sum_const in Low, High. change (fun k => term k) with term in *. unfold near. lra.
Qed.

Theorem almost_always_balanced top e :
  0 <= top -> 0 < e -> almost_always (fun T => balanced top (e * T)).
Proof.
  intros Top E. set (weight := length kinds * (2 * top)).
  assert (Weight : 0 <= weight).
  { pose proof (rational_nonneg (length kinds)). unfold weight. nra. }
  set (small := e / (e + weight)).
  assert (Small : small * (e + weight) == e) by (unfold small; field; lra).
  assert (Range : 0 < small <= 1) by nra.
  eapply almost_always_impl; [apply almost_always_and|].
  - apply (almost_always_sure _ draws_in_support).
  - apply (almost_always_all kinds (fun k T => on_prefixes (small * T) (indicator k))). intros k.
    apply prefixes_near_mean; [exact Range|]. intros a. unfold indicator. destruct (same k a); lra.
  - exists O. intros T _ draws _ [Drawn Counts]. apply (balanced_by_counts _ _ _ _ Drawn Counts).
    assert (Share : weight * small <= e) by nra. pose proof (rational_nonneg T) as Length.
    apply (Qmult_le_compat_r _ _ T) in Share; [|exact Length]. unfold weight in Share. lra.
Qed.
End Draws.
