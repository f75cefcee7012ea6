(** Carathéodory's theorem for cones: n weighted sums of a list of items, with weights of at least
    0, can be had from n of the items. More than n items are linearly dependent, by Gaussian
    elimination, and the weights can move along the dependence until one of them is 0.
    A weighted list is a [law] whose weights need not add up to 1. *)
From BothWorlds Require Export Sums.

Lemma mean_cons {A} w (x : A) P f : mean ((w, x) :: P) f = w * f x + mean P f.
Proof. reflexivity. Qed.

Lemma zero_or_witness {A} (l : list A) (f : A -> Q) :
  (forall x, In x l -> f x == 0) \/ exists x, In x l /\ ~ f x == 0.
Proof.
  destruct (Forall_Exists_dec (fun x => f x == 0) (fun x => Qeq_dec (f x) 0) l) as [H|H].
  - left. now apply Forall_forall.
  - right. now apply Exists_exists.
Qed.

Lemma linear_dependence {A} (items : list A) : forall fs : list (A -> Q),
  (length fs < length items)%nat ->
  exists Z, outcomes Z = items /\ (exists z, In z Z /\ 0 < fst z) /\
    forall f, In f fs -> mean Z f == 0.
Proof.
  induction items as [|x items IH]; intros fs L; [simpl in L; lia|].
  destruct (zero_or_witness fs (fun f => f x)) as [Zero|(pivot & I & Pivot)].
  - exists ((1, x) :: map (pair 0) items). repeat split.
    + unfold outcomes. simpl. now rewrite map_map, map_id.
    + exists (1, x). split; [now left | reflexivity].
    + intros f F. rewrite mean_cons, (Zero f F). unfold mean.
      rewrite sum_map, sum_zero; intros; simpl; lra.
  - apply in_split in I as (before & after & ->).
    set (reduced (f : A -> Q) y := f y + - (f x / pivot x) * pivot y).
    destruct (IH (map reduced (before ++ after))) as (Z & <- & (z & Iz & Positive) & Null).
    { rewrite map_length, app_length in *. simpl in L. lia. }
    exists ((- mean Z pivot / pivot x, x) :: Z). repeat split.
    + exists z. split; [now right | auto].
    + intros f F. rewrite mean_cons. apply in_elt_inv in F as [->|F]; [now field|].
      rewrite <- (Null _ (in_map reduced _ _ F)). unfold reduced.
      rewrite <- mean_add, <- mean_scale. now field.
Qed.

Section Cones.
Context {A : Type} (fs : list (A -> Q)).

Definition weighted (allowed : A -> Prop) (P : law A) :=
  forall x, In x P -> 0 <= fst x /\ allowed (snd x).
Definition same_sums (P R : law A) := forall f, In f fs -> mean P f == mean R f.

Lemma drop_weightless allowed P x : weighted allowed P -> In x P -> fst x == 0 ->
  exists R, weighted allowed R /\ same_sums R P /\ (length R < length P)%nat.
Proof.
  intros W (before & after & ->)%in_split Zero. exists (before ++ after). split; [|split].
  - intros y I. apply W. rewrite in_app_iff in *. simpl. tauto.
  - intros f _. unfold mean. rewrite !sum_app, sum_cons, Zero. lra.
  - rewrite !app_length. simpl. lia.
Qed.

Lemma make_weightless allowed P : weighted allowed P -> (length fs < length P)%nat ->
  exists R x, weighted allowed R /\ same_sums R P /\ length R = length P /\ In x R /\ fst x == 0.
Proof.
  intros W L.
  destruct (Exists_dec (fun x => fst x == 0) P (fun x => Qeq_dec (fst x) 0)) as [E|NoZero].
  { apply Exists_exists in E as (x & I & Zero). now exists P, x. }
  destruct (linear_dependence P (map (fun f x => f (snd x)) fs))
    as (Z & <- & (z & Iz & Positive) & Null); [now rewrite map_length|].
  set (weight (y : Q * (Q * A)) := fst (snd y)).
  assert (Weight : forall y, In y Z -> 0 < weight y).
  { intros y I%(in_map snd). destruct (Qle_lt_or_eq _ _ (proj1 (W _ I))); auto.
    destruct NoZero. apply Exists_exists. now exists (snd y). }
  (* The weight that falls fastest for its size reaches 0 first. *)
  set (speed y := fst y / weight y). set (top := maximum Z speed).
  assert (Top : 0 < top).
  { apply Qlt_le_trans with (speed z); [|now apply maximum_ge].
    apply Qlt_shift_div_l; [auto | lra]. }
  destruct (maximum_attained Z speed) as [E|(first & I & E)]; fold top in E; [lra|].
  set (moved y := (weight y * (top - speed y) / top, snd (snd y))).
  exists (map moved Z), (moved first). split; [|repeat split].
  - intros ? (y & <- & Iy)%in_map_iff. split; [|now apply (W (snd y)), in_map].
    pose proof (maximum_ge Z speed y Iy) as Slower. fold top in Slower. specialize (Weight y Iy).
    apply Qle_shift_div_l; nra.
  - intros f F. specialize (Null _ (in_map _ _ _ F)).
    transitivity (mean (outcomes Z) f - / top * mean Z (fun x => f (snd x))); [|rewrite Null; lra].
    unfold mean, outcomes. rewrite !sum_map. termwise y Iy. specialize (Weight y Iy).
    unfold moved, speed, weight in *. cbn [fst snd]. field. lra.
  - unfold outcomes. now rewrite !map_length.
  - now apply in_map.
  - cbn [moved fst]. rewrite <- E. field. lra.
Qed.

Theorem caratheodory allowed P : weighted allowed P ->
  exists R, weighted allowed R /\ same_sums R P /\ (length R <= length fs)%nat.
Proof.
  induction P as [P IH] using (induction_ltof1 _ (@length _)). intros W.
  destruct (le_lt_dec (length P) (length fs)) as [L|L]; [now exists P|].
  destruct (make_weightless allowed P W L) as (P1 & x & W1 & Same1 & L1 & I & Zero).
  destruct (drop_weightless allowed P1 x W1 I Zero) as (P2 & W2 & Same2 & L2).
  destruct (IH P2) as (R & WR & Same & LR); [unfold ltof; lia | auto |].
  exists R. split; [|split]; auto. intros f F. now rewrite (Same f), (Same2 f), (Same1 f).
Qed.
End Cones.
