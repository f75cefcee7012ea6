(** Ways to meet the paper's assumptions.

    Assumption 1 holds if the prediction is perfect, or if its error is faint. Assumption 2 holds if
    no resource can run out before the last few periods, or if prices near the prediction decide as
    it does. A single resource lasts to the end if its budget is odd and earlier uses are even. *)
From BothWorlds Require Export OneResource PhaseRuns.

(** * The class of a family's members *)

Lemma GRD_le_benchmark s prediction requests :
  GRD s prediction requests <= benchmark s prediction requests.
Proof. apply Q.le_max_r. Qed.

Section Members.
Variables (s : setting) (family : nat -> list menu) (prediction : vector).

Lemma assumed_members epsilon : is_epsilon epsilon -> valid s ->
  (forall k, Forall (possible s) (family k)) -> (forall k, perfect s prediction (family k)) ->
  assumption2 s (members family prediction) -> assumed s epsilon (members family prediction).
Proof.
  intros [E _] V Possible Perfect A2. split; [exact V|]. split; [|split; [exact A2|]].
  - intros c C. exists O. intros T _ given requests [-> [k ->]] _.
    exists prediction. split; [apply Perfect|].
    unfold l1_norm. rewrite sum_zero; [specialize (E (length (family k))); nra|].
    intros j J. rewrite minus_at by exact J. unfold Qminus. now rewrite Qplus_opp_r.
  - intros given requests [-> [k ->]]. split; [apply (Perfect k) | apply Possible].
Qed.

Lemma perfect_if_optimal requests : valid s -> non_negative s prediction ->
  optimum s requests <= GRD s prediction requests -> perfect s prediction requests.
Proof.
  intros (_ & _ & Top & _ & Least) N O. split; [exact N|].
  enough (0 <= perfect_dual_constant s) by lra.
  assert (0 <= max_norm s (largest_use s) / least_use s).
  { apply Qle_shift_div_l; [exact Least|]. rewrite Qmult_0_l. apply maximum_nonneg. }
  pose proof (rational_nonneg (length (rate s))).
  repeat apply Qmult_le_0_compat; lra.
Qed.

Lemma depletion_by_the_end j requests : forall prices stock,
  (depletion_time s j (follow s prices stock requests) <= length requests)%nat.
Proof.
  induction requests as [|r later IH]; intros [|now next] stock; try apply Nat.le_0_l.
  cbn [follow depletion_time length]. apply le_n_S. destruct (_ <=? _); [apply IH | lia].
Qed.

Lemma depletion_after j early late : In j (resources s) -> forall prices stock,
  length prices = length (early ++ late) ->
  demand (fun a => use a @ j) early + least_use s <= stock@j ->
  (length early <= depletion_time s j (follow s prices stock (early ++ late)))%nat.
Proof.
  intros J. induction early as [|r early IH]; intros prices stock L D; [apply Nat.le_0_l|].
  destruct prices as [|now next]; [discriminate|]. cbn [app follow depletion_time length].
  pose proof (decide_remaining s r now stock j J) as R. cbv zeta in R.
  assert (U : use (taken (decide s r now stock)) @ j <= maximum r (fun a => use a @ j)).
  { destruct (decide_in s r now stock) as [<-|I]; [rewrite decline_at; apply maximum_nonneg|].
    now apply (maximum_ge r (fun a => use a @ j)). }
  pose proof (demand_nonneg (fun a => use a @ j) early). unfold demand in *. rewrite sum_cons in D.
  destruct (leb_spec (least_use s) (remaining_after (decide s r now stock) @ j)); [|lra].
  apply le_n_S, IH; [now injection L | lra].
Qed.

Lemma assumption2_if_late (few : nat) :
  (forall k, (0 < length (family k))%nat -> exists early late,
     family k = early ++ late /\ (length late <= few)%nat /\
     each s (fun j => demand (fun a => use a @ j) early + least_use s <=
                      rate s @ j * length (family k))) ->
  assumption2 s (members family prediction).
Proof.
  intros H. exists 1. split; [easy|]. intros c C.
  destruct (for_large_above (few / c)) as [T0 Large]. exists (S T0).
  intros T L given requests [-> [k ->]] <- prices Length _ j J.
  destruct (H k) as (early & late & E & Few & D); [lia|].
  assert (Late : forall prices, length prices = length (family k) ->
    let time := depletion_time s j (follow s prices (budget s (family k)) (family k)) in
    time <= length (family k) /\ length (family k) <= time + few).
  { intros others Length' time. split; [apply rational_le, depletion_by_the_end|].
    specialize (D j J). cbv beta in D. rewrite <- budget_at in D by exact J.
    rewrite <- rational_add. apply rational_le. subst time. rewrite E in *.
    pose proof (depletion_after j early late J others _ Length' D). rewrite app_length. lia. }
  assert (few <= c * length (family k)).
  { rewrite <- (Qmult_div_r few c) by lra. apply Qmult_le_l, Qlt_le_weak, Large; [easy | lia]. }
  destruct (Late _ Length), (Late _ (repeat_length prediction _)).
  apply Qabs_Qle_condition. unfold greedy. lra.
Qed.

Lemma assumption2_if_decisions_agree zeta : 0 < zeta ->
  (forall k prices stock, non_negative s prices -> l1_norm s (minus s prediction prices) <= zeta ->
     Forall (fun r => taken (decide s r prices stock) = taken (decide s r prediction stock))
            (family k)) ->
  assumption2 s (members family prediction).
Proof.
  intros Z H. exists zeta. split; [exact Z|]. intros c C. exists O.
  intros T _ given requests [-> [k ->]] _ prices Length Near j _. specialize (H k).
  enough (E : forall stock, depletion_time s j (follow s prices stock (family k)) =
                            depletion_time s j (greedy s prediction stock (family k))).
  { rewrite E. pose proof (rational_nonneg (length (family k))). apply Qabs_Qle_condition. nra. }
  revert H Length. generalize (family k).
  induction Near as [|now next [N Close] _ IH]; intros [|r later] H Length stock; try easy.
  assert (E : remaining_after (decide s r now stock) =
              remaining_after (decide s r prediction stock)).
  { apply (f_equal (fun a => minus s stock (use a)) (Forall_inv (H now stock N Close))). }
  rewrite greedy_cons. cbn [follow depletion_time]. rewrite E, IH; [easy | | now injection Length].
  intros. eapply Forall_inv_tail. now apply H.
Qed.

(* A shortfall that stays above the bound by a share of T refutes a limsup. *)
Lemma members_fall_short bound shortfall c : 0 < c -> (forall k, k <= length (family k))%nat ->
  for_large (fun T => forall k, length (family k) = T ->
    (bound + c) * T < shortfall prediction (family k)) ->
  ~ limsup_at_most bound (members family prediction) shortfall.
Proof.
  intros C Long Short H. destruct (for_large_and _ _ Short (H c C)) as [k Both].
  destruct (Both _ (Long k)) as [Above Below].
  apply (Qlt_not_le _ _ (Above k eq_refl)), Below; [split; eauto | reflexivity].
Qed.
End Members.

(** * A faint error *)

Definition faint (epsilon : nat -> Q) (T : nat) := Qmin (epsilon T) 1 / (T + 4).

Lemma faint_bounds epsilon T : is_epsilon epsilon -> 0 < faint epsilon T <= 1/4.
Proof.
  intros [P _]. specialize (P T). pose proof (rational_nonneg T).
  pose proof (min_cases (epsilon T) 1). change (1/4) with (1#4).
  split; [apply Qlt_shift_div_l | apply Qle_shift_div_r]; lra.
Qed.

Lemma faint_meets_assumption1 s epsilon (cases : class) : is_epsilon epsilon ->
  (forall prediction requests error, cases prediction requests ->
     faint epsilon (length requests) < error -> accurate s error prediction requests) ->
  assumption1 s epsilon cases.
Proof.
  intros [P _] H c C. destruct (for_large_above (1 / c)) as [T0 Large].
  exists T0. intros T L prediction requests Case E. apply H; [exact Case|]. rewrite E.
  specialize (Large T L). specialize (P T). cbv beta in Large.
  assert (1 / c * c == 1) by (field; lra). assert (1 < c * (T + 4)) by nra.
  pose proof (rational_nonneg T). pose proof (Q.le_min_l (epsilon T) 1).
  apply Qlt_shift_div_r; nra.
Qed.

(** * One resource that lasts *)

Definition even_uses (request : menu) := forall a, In a request -> exists k : nat, used a == 2 * k.

Lemma even_uses_single worth size (k : nat) : size == 2 * k -> even_uses [Action worth [size]].
Proof. intros E a [<-|[]]. now exists k. Qed.

Section OneResource.
Variables rho top largest : Q.
Let s := Setting [rho] top [largest] 1.

Definition lasts (stock : vector) (requests : list menu) :=
  forall prices, length prices = length requests ->
    depletion_time s 0 (follow s prices stock requests) = length requests.

Lemma lasting_meets_assumption2 (cases : class) :
  (forall prediction requests, cases prediction requests -> lasts (budget s requests) requests) ->
  assumption2 s cases.
Proof.
  intros H. exists 1. split; [easy|]. intros c C. exists O.
  intros T _ prediction requests Case _ prices L _. apply each_single. unfold greedy.
  rewrite !(H _ _ Case) by auto using repeat_length.
  pose proof (rational_nonneg (length requests)). apply Qabs_Qle_condition. nra.
Qed.

Lemma lasts_one_period stock request : lasts stock [request].
Proof.
  intros [|now [|]] L; try discriminate. cbn [follow depletion_time]. now destruct (_ <=? _).
Qed.

Lemma lasts_cons stock request later :
  (forall a left, a = decline \/ In a request /\ used a <= stock@0 -> left@0 == stock@0 - used a ->
     1 <= left@0 /\ lasts left later) ->
  lasts stock (request :: later).
Proof.
  intros H [|now next] L; [discriminate|]. cbn [follow depletion_time length].
  set (p := decide s request now stock).
  destruct (H (taken p) (remaining_after p)) as [Left Later].
  - destruct (decide_spec s request now stock) as ([D|[I F]] & _); [now left | right].
    split; [exact I|]. now apply fits_spec, each_single in F.
  - apply decide_remaining. now left.
  - apply Qle_bool_iff in Left. change (least_use s) with 1. rewrite Left, Later; auto.
Qed.

Lemma odd_unit_lasts early final : Forall even_uses early ->
  forall stock (k : nat), stock@0 == 2 * k + 1 -> lasts stock (early ++ [final]).
Proof.
  induction 1 as [|request early Even _ IH]; intros stock k Odd; [apply lasts_one_period|].
  apply lasts_cons. intros a left Taken E.
  assert (exists i : nat, left@0 == 2 * i + 1) as [i Odd'].
  { destruct Taken as [->|[I F]]; [exists k; change (used decline) with 0 in E; lra|].
    destruct (Even a I) as [i U]. exists (k - i)%nat. rewrite rational_sub; [lra|].
    apply Nat.lt_succ_r, rational_lt. rewrite rational_S. lra. }
  pose proof (rational_nonneg i). split; [lra | now apply (IH _ i)].
Qed.

Lemma ample_stock_lasts a (n : nat) : 1 <= rho -> used a <= rho ->
  forall stock, rho * n <= stock@0 -> lasts stock (repeat [a] n).
Proof.
  intros R U. induction n as [|[|n] IH]; intros stock Ample;
    [now intros [|] | apply lasts_one_period |].
  apply lasts_cons. intros b left Taken E.
  assert (used b <= rho) by (destruct Taken as [->|[[<-|[]] _]]; [change (0 <= rho)|]; lra).
  rewrite !rational_S in Ample. pose proof (rational_nonneg n).
  split; [nra|]. apply IH. rewrite rational_S. lra.
Qed.
End OneResource.
