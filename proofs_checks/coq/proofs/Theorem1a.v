(** Theorem 1(1) is false, for every algorithm, because the family that refutes Proposition 7 meets
    both assumptions. Prices within 1/4 of 1 take the largest size that fits. So two runs differ
    only by their top-ups, which come to at most the width. Each run uses at least 1 in a period, so
    the two deplete within width + 5 periods of each other. The blocks fail separately: Blocks.v. *)
From BothWorlds Require Export Prop7 Blocks.

Section Depletion.
Variables (T width : nat) (error : Q).
Hypotheses (narrow : (2 * width <= T)%nat) (small : 0 < error <= 1#4).

Definition near_one (prices : vector) := 3#4 <= prices@0 <= 5#4.
Definition lasts prices stock requests : Q :=
  depletion_time orders 0 (follow orders prices stock requests).

Lemma lasts_nonneg prices stock requests : 0 <= lasts prices stock requests.
Proof. apply rational_nonneg. Qed.

Lemma near_one_uses r prices stock : In r (all_orders T width error) -> near_one prices ->
  let used := stock@0 - remaining_after (decide orders r prices stock) @ 0 in
  0 <= used <= size r + extra T width /\ (1 <= stock@0 -> 1 <= used) /\
  (3 <= stock@0 -> size r <= used).
Proof.
  intros R Near. unfold near_one in Near. cbv zeta. rewrite decide_remaining by now left.
  pose proof (fun b B =>
    decide_order T width error narrow small r prices stock b 0 R B (Nat.le_0_l _)) as Best.
  destruct (action_serves T width error narrow small r _ R (decide_in orders r prices stock))
    as (base & q & [Earns Uses] & B & C).
  pose proof (size_cases T width error narrow small r R) as Size.
  destruct (gain_bounds T width error narrow small q B) as [Gain _].
  destruct (extra_bounds T width error narrow small width (le_n _)) as [_ Half].
  (* A top-up adds at most 1/8 to the margin, and a unit of size at least 3/4. *)
  assert (Enough : forall b, b == 1 \/ b == size r -> b <= stock@0 -> b - (1#2) <= base).
  { intros b Offered Fits. specialize (Best b Offered). cbv zeta in Best.
    unfold gain at 1 in Best.
    rewrite (extra_0 T width error narrow small), Earns, Uses, Qplus_0_r in Best.
    specialize (Best Fits). clear - Best Near Gain B Half.
    assert (gain error q - prices@0 * q <= 1#8) by nra. nra. }
  pose proof (Enough 1). pose proof (Enough (size r)). clear Best Enough. lra.
Qed.

Lemma lasts_cons now next stock r later : let rest := remaining_after (decide orders r now stock) in
  lasts (now :: next) stock (r :: later) == 1 + if 1 <=? rest@0 then lasts next rest later else 0.
Proof.
  unfold lasts. cbn [follow depletion_time]. change (least_use orders) with 1.
  rewrite rational_S. destruct (1 <=? _); apply Qplus_comm.
Qed.

Lemma lasts_at_most_stock requests : incl requests (all_orders T width error) ->
  forall prices stock, Forall near_one prices -> 0 <= stock@0 ->
  lasts prices stock requests <= stock@0 + 1.
Proof.
  induction requests as [|r later IH]; intros All [|now next] stock Near N;
    try (change (0 <= stock@0 + 1); lra).
  apply incl_cons_inv in All as [R All]. apply Forall_cons_iff in Near as [Now Next].
  pose proof (near_one_uses r now stock R Now) as Uses. cbv zeta in Uses.
  rewrite (lasts_cons now). set (rest := remaining_after _) in *.
  specialize (IH All next rest Next). destruct (leb_spec 1 (rest@0)); lra.
Qed.

(* The first run is ahead by at most [lead], even if the second takes every top-up to come. *)
Lemma lasts_alike lead requests : 0 <= lead -> incl requests (all_orders T width error) ->
  forall prices prices' stock stock', Forall near_one prices -> Forall near_one prices' ->
  length prices' = length requests -> 0 <= stock@0 ->
  stock@0 + length requests * extra T width <= stock'@0 + lead ->
  lasts prices stock requests <= lasts prices' stock' requests + lead + 5.
Proof.
  intros Lead. induction requests as [|r later IH];
    intros All prices prices' stock stock' Near Near' L N Ahead.
  { destruct prices, prices'; change (0 <= 0 + lead + 5); lra. }
  pose proof (lasts_at_most_stock _ All prices stock Near N) as Short.
  pose proof (lasts_nonneg prices' stock' (r :: later)).
  destruct (Qlt_le_dec (stock@0) (lead + 4)) as [Low|High]; [lra|]. clear Short.
  destruct prices as [|now next]; [change (lasts [] _ _) with 0; lra|].
  destruct prices' as [|now' next']; [discriminate|]. injection L as L.
  apply incl_cons_inv in All as [R All].
  apply Forall_cons_iff in Near as [Now Next], Near' as [Now' Next'].
  pose proof (near_one_uses r now stock R Now) as Uses.
  pose proof (near_one_uses r now' stock' R Now') as Uses'. cbv zeta in Uses, Uses'.
  rewrite (lasts_cons now), (lasts_cons now'). cbn [length] in Ahead. rewrite rational_S in Ahead.
  set (rest := remaining_after (decide _ _ now _)) in *.
  set (rest' := remaining_after (decide _ _ now' _)) in *.
  specialize (IH All next next' rest rest' Next Next' L).
  pose proof (size_cases T width error narrow small r R).
  destruct (extra_bounds T width error narrow small width (le_n _)) as [[Extra _] _].
  pose proof (Qmult_le_0_compat _ _ (rational_nonneg (length later)) Extra).
  pose proof (lasts_nonneg next' rest' later).
  destruct (leb_spec 1 (rest@0)), (leb_spec 1 (rest'@0)); lra.
Qed.

Lemma depletion_is_stable requests prices prices' :
  length requests = T -> incl requests (all_orders T width error) ->
  length prices = T -> length prices' = T -> Forall near_one prices -> Forall near_one prices' ->
  let stock := budget orders requests in
  Qabs (lasts prices stock requests - lasts prices' stock requests) <= width + 5.
Proof.
  intros Length All L L' Near Near' stock. pose proof (rational_nonneg width) as W.
  assert (N : 0 <= stock@0) by (apply (budget_nonneg _ _ orders_valid); now left).
  assert (Ahead : stock@0 + length requests * extra T width <= stock@0 + width).
  { rewrite Length, (extra_total T width error narrow small) by lia. apply Qle_refl. }
  rewrite <- Length in L, L'.
  pose proof (lasts_alike _ _ W All _ _ _ _ Near Near' L' N Ahead).
  pose proof (lasts_alike _ _ W All _ _ _ _ Near' Near L N Ahead).
  apply Qabs_Qle_condition. lra.
Qed.
End Depletion.

Lemma width_is_sublinear c : 0 < c -> for_large (fun T => (root T / 4)%nat + 5 <= c * T).
Proof.
  intros C. destruct (archimedes (/ c)) as [n N]. exists (n * (n + 9))%nat. intros T Late.
  destruct (quarter_of_root T) as (_ & _ & Narrow). set (width := (root T / 4)%nat) in *.
  assert (B : (n * (width + 5) <= T)%nat).
  { clearbody width. destruct (Nat.le_ge_cases width (n + 4)); nia. }
  rewrite rational_le, rational_mul, rational_add in B. change (rational 5) with 5 in B.
  assert (1 <= c * n) by (rewrite <- (Qmult_inv_r c) by lra; apply Qmult_le_l; lra).
  pose proof (rational_nonneg width). nra.
Qed.

Lemma hard_orders_assumed epsilon :
  is_epsilon epsilon -> assumed orders epsilon (drawn (hard_orders epsilon) (fun _ => [1])).
Proof.
  intros [Pos _]. split; [exact orders_valid|]. split; [|split].
  - intros c C. destruct (for_large_above (/ c)) as [T0 Late]. exists T0.
    intros T Large%Late p requests Drawn <-.
    destruct (hard_orders_accurate epsilon Pos p requests Drawn) as (prices & Perfect & Close).
    exists prices. split; [exact Perfect|]. apply (Qle_trans _ _ _ Close).
    destruct (tiny_spec epsilon Pos (length requests)) as ([Tiny _] & _ & Fast).
    assert (1 <= c * length requests)
      by (rewrite <- (Qmult_inv_r c) by lra; apply Qmult_le_l; lra).
    clear Close Large. nra.
  - exists (1#4). split; [easy|]. intros c C. destruct (width_is_sublinear c C) as [T0 Late].
    exists T0. intros T Large%Late p requests [-> All] <- prices L Near j [<-|[]].
    eapply Qle_trans; [|exact Large].
    apply (depletion_is_stable (length requests) _ (tiny epsilon (length requests)));
      auto using repeat_length.
    + apply quarter_of_root.
    + now apply tiny_spec.
    + revert Near. apply Forall_impl. intros now [_ Near%one_price_near]; [exact Near | easy].
    + apply Forall_forall. now intros now ->%repeat_spec.
  - intros p requests [-> All]. split; [now intros j [<-|[]]|].
    exact (hard_orders_are_possible epsilon Pos _ _ All).
Qed.

Theorem theorem1a_is_false_for_every_algorithm epsilon : is_epsilon epsilon ->
  ~ forall s P prediction error, assumed s epsilon (drawn P prediction) ->
    exists algorithm : nat -> law policy, (forall T, is_law (algorithm T)) /\
      keeps_accuracy s P prediction error (fun T => ALG s (algorithm T)).
Proof.
  intros E H.
  destruct (H _ _ _ (tiny epsilon) (hard_orders_assumed _ E)) as (algorithm & L & Keeps).
  revert Keeps. apply nothing_online_keeps_accuracy; [apply E|]. intros T. now exists (algorithm T).
Qed.

Theorem theorem1a_is_false epsilon delta : is_epsilon epsilon -> 0 < delta <= 1 ->
  ~ forall s P prediction error, assumed s epsilon (drawn P prediction) ->
    exists log_term allowance first_step, keeps_accuracy s P prediction error (fun T =>
      MainALG s log_term (prediction T) delta (allowance T) (first_step T) (epsilon T)).
Proof.
  intros E _ H.
  destruct (H _ _ _ (tiny epsilon) (hard_orders_assumed _ E)) as (log & allowance & step & Keeps).
  revert Keeps. apply nothing_online_keeps_accuracy; [apply E|]. intros T.
  exists (MainALG_policy orders log [1] delta (allowance T) (step T) (epsilon T) T).
  split; [apply as_policy_is_law|]. intros requests <-. apply MainALG_is_online, orders_valid.
Qed.

Theorem theorem1a_blocks epsilon log_term allowance first_step (k : nat) :
  is_epsilon epsilon -> 0 <= allowance -> let s := units (1/2) 1 in
  assumed s epsilon (drawn (fun _ => coin) (fun _ => [1/2])) /\
  regret s coin (4 * k) (GRD s [1/2]) == 0 /\
  root k / 648 <= regret s coin (4 * k)
    (MainALG s log_term [1/2] (1/2) allowance first_step (epsilon (4 * k)%nat)).
Proof.
  intros E A s. split; [now apply coin_assumed|].
  split; [apply coin_GRD_has_no_regret | now apply blocks_cost].
Qed.
