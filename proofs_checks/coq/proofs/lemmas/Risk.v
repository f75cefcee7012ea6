(** The risk of one resource does not rise in the mean.

    Imagine taking each expert's action with its weight as the probability, and else declining. Our
    stock then falls by as much as the experts' weighted claim, in the mean, and what that adds to
    the square in Scarf's bound is paid for by the fall of the variance. *)
From BothWorlds Require Export Tracking.

(** * Scarf's bound *)

Lemma scarf_times gap variance c :
  0 < c -> 4 * c * scarf gap variance c == Qmax (gap + c) 0 * Qmax (gap + c) 0 + variance.
Proof. intros C. unfold scarf. rewrite square. field. lra. Qed.

Lemma scarf_above gap variance c :
  0 < c -> 0 <= variance -> 0 <= scarf gap variance c /\ gap <= scarf gap variance c.
Proof.
  intros C V. pose proof (scarf_times gap variance c C) as E. pose proof (square_nonneg (gap - c)).
  pose proof (square_nonneg (gap + c)).
  destruct (max_cases (gap + c) 0) as [[? M]|[? M]]; rewrite M in E; split; nra.
Qed.

Lemma scarf_compare gap variance c d : 0 < c -> 0 < d ->
  d * (Qmax (gap + c) 0 * Qmax (gap + c) 0 + variance)
  <= c * (Qmax (gap + d) 0 * Qmax (gap + d) 0 + variance) ->
  scarf gap variance c <= scarf gap variance d.
Proof.
  intros C D. rewrite <- !scarf_times by assumption. intros H.
  apply (Qmult_le_l _ _ (c * d)); nra.
Qed.

(* The bound falls until c² = gap² + variance, and then rises. *)
Lemma scarf_rises gap variance c d : 0 <= variance -> 0 < c <= d -> gap * gap + variance <= c * c ->
  scarf gap variance c <= scarf gap variance d.
Proof.
  intros V C L. apply scarf_compare; try lra. assert (0 <= gap + c) by nra.
  rewrite !Q.max_l by lra. assert (0 <= (d - c) * (c * d - (gap * gap + variance))); [|lra].
  apply Qmult_le_0_compat; nra.
Qed.

Lemma scarf_falls gap variance c d : 0 <= variance -> 0 < d <= c -> c * c <= gap * gap + variance ->
  scarf gap variance c <= scarf gap variance d.
Proof.
  intros V C L. apply scarf_compare; try lra.
  destruct (max_cases (gap + c) 0) as [[? ->]|[? ->]], (max_cases (gap + d) 0) as [[? ->]|[? ->]].
  - nra.
  - pose proof (square_nonneg (gap + d)). nra.
  - assert ((gap + c) * d <= variance) by nra.
    assert ((gap + c) * ((gap + c) * d) <= (c - d) * variance) by nra. lra.
  - assert (0 <= (c - d) * (gap * gap + variance - c * d)); [|lra].
    apply Qmult_le_0_compat; nra.
Qed.

Lemma whole_pos c : (1 <= c)%Z -> 0 < inject_Z c.
Proof. unfold Qlt. simpl. lia. Qed.

Lemma overshoot_attained gap variance :
  exists c, (1 <= c)%Z /\ overshoot gap variance == scarf gap variance (inject_Z c).
Proof.
  unfold overshoot. set (low := Z.max _ 1). change 1 with (inject_Z 1). rewrite <- inject_Z_plus.
  edestruct min_cases as [[_ E]|[_ E]]; (eexists; split; [|exact E]); lia.
Qed.

Lemma overshoot_least gap variance c : 0 <= variance -> (1 <= c)%Z ->
  overshoot gap variance <= scarf gap variance (inject_Z c).
Proof.
  intros V C. unfold overshoot. rewrite square. set (D := gap * gap + variance).
  assert (N : (0 <= Qfloor D)%Z).
  { apply (Qfloor_resp_le 0). pose proof (square_nonneg gap). unfold D. lra. }
  destruct (Z.sqrt_spec _ N) as [Below Above]. pose proof (Z.sqrt_nonneg (Qfloor D)).
  set (r := Z.sqrt _) in *. change 1 with (inject_Z 1). rewrite <- inject_Z_plus.
  apply Q.min_le_iff. destruct (Z.lt_trichotomy c (Z.max r 1)) as [L|[<-|L]].
  - left. apply scarf_falls; [exact V | split; [now apply whole_pos | rewrite <- Zle_Qle; lia]|].
    eapply Qle_trans; [|apply Qfloor_le]. fold D. rewrite <- inject_Z_mult, <- Zle_Qle. nia.
  - left. lra.
  - right. apply scarf_rises; [exact V | split; [apply whole_pos | rewrite <- Zle_Qle]; lia|].
    eapply Qle_trans; [apply Qlt_le_weak, Qlt_floor|]. fold D.
    rewrite <- inject_Z_mult, <- Zle_Qle. nia.
Qed.

(** * Mixtures *)

Section Mixture.
Context {A : Type} (P : law A).
Hypothesis mixture : is_mixture P.

Definition everywhere (Q : A -> Prop) := forall x, In x (outcomes P) -> Q x.
Definition variance_of (u : A -> Q) := sum P (fun x => fst x * (1 - fst x) * u (snd x)).
(* The weight that is left over goes to [rest]. *)
Definition chance (f : A -> Q) (rest : Q) := mean P f + (1 - sum P fst) * rest.

Lemma weight_bounds x : In x P -> 0 <= fst x <= 1.
Proof.
  destruct mixture as [N W]. rewrite Forall_forall in N. intros I.
  pose proof (sum_term P fst x N I). specialize (N x I). lra.
Qed.

Lemma mean_below f a b g c h : everywhere (fun x => f x <= a + b * g x + c * h x) ->
  mean P f <= a * sum P fst + b * mean P g + c * mean P h.
Proof.
  intros H. unfold mean. termwise x I. specialize (H _ (in_map snd _ _ I)). cbv beta in H.
  pose proof (weight_bounds x I). nra.
Qed.

Lemma mean_mono f g : everywhere (fun x => f x <= g x) -> mean P f <= mean P g.
Proof.
  intros H. eapply Qle_trans; [apply (mean_below f 0 1 g 0 g)|lra].
  intros x I. specialize (H x I). cbv beta in *. lra.
Qed.

Lemma mean_nonneg f : everywhere (fun x => 0 <= f x) -> 0 <= mean P f.
Proof.
  intros H. apply sum_nonneg. intros x I.
  apply Qmult_le_0_compat; [now apply weight_bounds | apply H, in_map, I].
Qed.

Lemma chance_below f rest a b g c h :
  everywhere (fun x => f x <= a + b * g x + c * h x) -> rest <= a ->
  chance f rest <= a + b * mean P g + c * mean P h.
Proof. intros H%mean_below R. destruct mixture as [_ W]. unfold chance. nra. Qed.

Lemma chance_at_most f rest a : everywhere (fun x => f x <= a) -> rest <= a -> chance f rest <= a.
Proof.
  intros H R. eapply Qle_trans; [apply (chance_below f rest a 0 f 0 f); [|exact R]|lra].
  intros x I. specialize (H x I). cbv beta in *. lra.
Qed.

Lemma variance_bounds u : everywhere (fun x => 0 <= u x) -> 0 <= variance_of u <= mean P u.
Proof.
  intros H. split; [apply sum_nonneg | apply sum_le]; intros x I;
    pose proof (weight_bounds x I); specialize (H _ (in_map snd _ _ I)); cbv beta in H;
    assert (0 <= fst x * u (snd x)) by nra; nra.
Qed.

(** * The risk *)

Lemma risk_cases u (n : nat) stock :
  ((sum P (fun x => u (snd x)) <= stock \/ n <= stock) /\ risk P u n stock == 0) \/
  exists claim variance, claim == mean P u /\ variance == variance_of u /\
    risk P u n stock == Qmin claim (overshoot (claim - stock + 1) variance).
Proof.
  unfold risk. destruct (leb_spec (Qmin (sum P (fun x => u (snd x))) n) stock) as [L|_].
  - left. split; [now apply Q.min_le_iff | reflexivity].
  - right. do 2 eexists. split; [|split; [|reflexivity]]; apply Qred_correct.
Qed.

Lemma risk_none u (n : nat) stock :
  sum P (fun x => u (snd x)) <= stock \/ n <= stock -> risk P u n stock == 0.
Proof. intros H%Q.min_le_iff%Qle_bool_iff. unfold risk. now rewrite H. Qed.

Lemma risk_bounds u n stock : everywhere (fun x => 0 <= u x) ->
  0 <= risk P u n stock <= mean P u /\
  forall c top, (1 <= c)%Z -> mean P u - stock + 1 + inject_Z c <= top ->
    4 * inject_Z c * risk P u n stock <= top * top + variance_of u.
Proof.
  intros U. pose proof (variance_bounds u U) as V.
  destruct (risk_cases u n stock) as [[_ E]|(claim & variance & C & W & E)].
  { split; [lra|]. intros c top _ _. rewrite E. pose proof (square_nonneg top). lra. }
  set (gap := claim - stock + 1) in *. pose proof (Q.le_min_l claim (overshoot gap variance)).
  split.
  - split; [|lra]. rewrite E. apply Q.min_glb; [lra|].
    destruct (overshoot_attained gap variance) as (c & L%whole_pos & ->). apply scarf_above; lra.
  - intros c top L T. pose proof (overshoot_least gap variance c ltac:(lra) L).
    pose proof (Q.le_min_r claim (overshoot gap variance)). apply whole_pos in L.
    apply Qle_trans with (4 * inject_Z c * scarf gap variance (inject_Z c)); [nra|].
    rewrite (scarf_times _ _ _ L). unfold gap.
    destruct (max_cases (claim - stock + 1 + inject_Z c) 0) as [[? ->]|[? ->]]; nra.
Qed.

Lemma sum_of_squares {B} (l : list B) f : (forall x, In x l -> 0 <= f x) ->
  sum l (fun x => f x * f x) <= sum l f * sum l f.
Proof.
  intros N. rewrite sum_scale. termwise x I. pose proof (sum_term l f x N I). specialize (N x I).
  nra.
Qed.

Section OnePeriod.
(* What each expert can use before and afterwards, and uses now; and our stock after each choice. *)
Variables (before after used stock_after : A -> Q) (stock unsold : Q) (n : nat).
Hypothesis experts : everywhere (fun x =>
  0 <= after x /\ 0 <= used x <= 1 /\ after x + used x <= before x /\
  stock - used x <= stock_after x).
Hypothesis declined : stock <= unsold.

Definition blocked x := if used x <=? stock then 0 else used x.
Let later := chance (fun x => risk P after n (stock_after x)) (risk P after n unsold).

Lemma after_nonneg : everywhere (fun x => 0 <= after x).
Proof. intros x I. now apply experts. Qed.

Lemma claim_falls : mean P after + mean P used <= mean P before.
Proof. rewrite mean_add. apply mean_mono. intros x I. now apply experts. Qed.

Lemma variance_falls :
  mean P (fun x => used x * used x) + variance_of after
  <= variance_of before + mean P used * mean P used.
Proof.
  apply Qle_trans with
    (variance_of before + sum P (fun x => fst x * used (snd x) * (fst x * used (snd x)))).
  - unfold mean, variance_of. termwise x I. pose proof (weight_bounds x I).
    destruct (experts _ (in_map snd _ _ I)) as (_ & G & U & _).
    assert (0 <= fst x * (1 - fst x) * (before (snd x) - after (snd x) - used (snd x) * used
      (snd x)))
      by (apply Qmult_le_0_compat; nra). lra.
  - apply Qplus_le_r, (sum_of_squares P (fun x => fst x * used (snd x))). intros x I.
    apply Qmult_le_0_compat; [now apply weight_bounds | apply experts, in_map, I].
Qed.

Lemma none_blocked : everywhere (fun x => used x <= stock) -> mean P blocked <= 0.
Proof.
  intros H. apply mixture_le; [exact mixture | lra|]. intros x I. unfold blocked.
  rewrite (proj2 (Qle_bool_iff _ _) (H x I)). lra.
Qed.

Lemma still_safe : sum P (fun x => before (snd x)) <= stock \/ S n <= stock ->
  later + mean P blocked <= 0.
Proof.
  intros Safe. rewrite rational_S in Safe. pose proof (rational_nonneg n).
  assert (G : forall x, In x P -> 0 <= used (snd x)) by (intros x I; apply experts, in_map, I).
  assert (0 <= sum P (fun x => after (snd x))).
  { apply sum_nonneg. intros x I. apply experts, in_map, I. }
  assert (sum P (fun x => after (snd x)) + sum P (fun x => used (snd x))
          <= sum P (fun x => before (snd x))) by (termwise x I; apply experts, in_map, I).
  assert (Each : everywhere (fun x => used x <= sum P (fun x => used (snd x)))).
  { intros x (y & <- & I)%in_map_iff. apply (sum_term P _ y G I). }
  pose proof (sum_nonneg _ _ G).
  assert (later <= 0); [|assert (mean P blocked <= 0); [|lra]].
  - apply chance_at_most; [intros x I; specialize (Each x I); specialize (experts x I)|];
      cbv beta in *; rewrite risk_none; lra.
  - apply none_blocked. intros x I. specialize (Each x I). specialize (experts x I).
    cbv beta in *. lra.
Qed.

Lemma claim_covers : later + mean P blocked <= mean P before.
Proof.
  pose proof claim_falls. pose proof (fun stock => risk_bounds after n stock after_nonneg) as R.
  assert (later <= mean P after) by (apply chance_at_most; [intros x _|]; apply R).
  assert (mean P blocked <= mean P used); [|lra].
  apply mean_mono. intros x I. unfold blocked. destruct (_ <=? _); [apply experts, I | lra].
Qed.

Lemma scarf_covers c top : (1 <= c)%Z -> mean P before - stock + 1 + inject_Z c <= top ->
  4 * inject_Z c * later <= top * top + variance_of before.
Proof.
  intros C T. pose proof claim_falls. pose proof variance_falls. set (b := top - mean P used).
  pose proof (fun stock => proj2 (risk_bounds after n stock after_nonneg) c) as R.
  apply Qle_trans with (chance (fun x => 4 * inject_Z c * risk P after n (stock_after x))
                               (4 * inject_Z c * risk P after n unsold)).
  { unfold later, chance. rewrite <- mean_scale. lra. }
  eapply Qle_trans;
    [apply (chance_below _ _ (b * b + variance_of after) (2 * b) used 1
      (fun x => used x * used x))|].
  - intros x I. specialize (experts x I). cbv beta in *.
    eapply Qle_trans; [apply (R _ (b + used x) C)|]; unfold b; lra.
  - apply (R _ b C). unfold b. lra.
  - unfold b. lra.
Qed.

Theorem risk_falls : later + mean P blocked <= risk P before (S n) stock.
Proof.
  pose proof claim_covers.
  destruct (risk_cases before (S n) stock) as [[Safe ->]|(claim & variance & C & W & ->)].
  { now apply still_safe. }
  apply Q.min_glb; [lra|]. set (gap := claim - stock + 1).
  destruct (overshoot_attained gap variance) as (c & L & ->). pose proof (whole_pos c L) as Pos.
  destruct (Qlt_le_dec stock 1).
  - assert (0 <= variance).
    { rewrite W. apply variance_bounds. intros x I. specialize (experts x I). cbv beta in *. lra. }
    destruct (scarf_above gap variance _ Pos); unfold gap in *; lra.
  - assert (mean P blocked <= 0).
    { apply none_blocked. intros x I. specialize (experts x I). cbv beta in *. lra. }
    pose proof (Q.le_max_l (gap + inject_Z c) 0).
    pose proof (scarf_covers c (Qmax (gap + inject_Z c) 0) L ltac:(unfold gap in *; lra)) as S.
    rewrite <- W, <- scarf_times in S by exact Pos. nra.
Qed.
End OnePeriod.

(* If the weighted claims fit into the stock, the risk is about half its root. *)
Lemma risk_at_the_start u n stock (c : nat) : everywhere (fun x => 0 <= u x) ->
  mean P u <= stock -> 1 + stock <= c * c -> risk P u n stock <= (1 + c) / 2.
Proof.
  intros U W C. pose proof (variance_bounds u U). pose proof (rational_nonneg c).
  assert (Pos : 0 < c) by nra.
  assert (L : (1 <= Z.of_nat c)%Z) by (unfold Qlt in Pos; simpl in Pos; lia).
  pose proof (proj2 (risk_bounds u n stock U) _ (1 + c) L) as R. fold (rational c) in R.
  specialize (R ltac:(lra)). apply Qle_shift_div_l; nra.
Qed.
End Mixture.
