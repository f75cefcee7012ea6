(** On every path of [top_ups], some price within [error] of 1 is perfect. The price 1 - 2 error q
    takes each order at its full size, with the top-up q. If the sizes alone fill the budget, q = 0
    earns 2 a unit to the end. If every top-up fits, the largest q takes the most of each order.
    In between, some q spends the budget exactly, and so meets the dual function. *)
From BothWorlds Require Export OneResource Coins.

Lemma sum_is_whole {A} (l : list A) (f : A -> nat) : exists n : nat, sum l f == n.
Proof.
  induction l as [|x l [n IH]]; [now exists O|].
  exists (f x + n)%nat. now rewrite sum_cons, rational_add, IH.
Qed.

Lemma orders_valid : valid orders.
Proof. now apply valid_single. Qed.

Lemma orders_budget requests : budget orders requests @ 0 == 2 * length requests.
Proof. apply budget_at. now left. Qed.

Definition size (request : menu) : nat := floor (use (hd decline request) @ 0).
Definition sign (request : menu) := size request - 2.

Lemma total_size requests : sum requests size == 2 * length requests + sum requests sign.
Proof. unfold sign. rewrite <- (sum_sub requests size (fun _ => 2)), sum_const. lra. Qed.

(* How far an action falls short of 2 a unit. It is at least the top-up. *)
Definition waste (a : action) := 2 * use a @ 0 - reward a.

Lemma waste_total plan : sum plan waste == 2 * sum plan (fun a => use a @ 0) - sum plan reward.
Proof. now termwise a I. Qed.

Section TopUps.
Variables (T width : nat) (error : Q).
Hypotheses (narrow : (2 * width <= T)%nat) (small : 0 < error <= 1#4).
(* Every lemma takes both, so that its arguments do not depend on what lia and lra choose to use. *)
Local Set Default Proof Using "All".

Definition all_orders := outcomes (top_ups T width error).
Definition extra (i : nat) := i / T.
Definition gain (q : Q) := q - error * (q * q).
Definition price (i : nat) := 1 - 2 * error * extra i.

Lemma extra_0 : extra 0 == 0.
Proof. apply Qmult_0_l. Qed.

Lemma extra_total i : (i <= width)%nat -> T * extra i == i.
Proof.
  intros I. destruct (Nat.eq_0_gt_0_cases i) as [->|Pos]; [rewrite extra_0; apply Qmult_0_r|].
  assert (0 < T) by (apply (rational_lt 0); lia). unfold extra. field. lra.
Qed.

Lemma extra_bounds i : (i <= width)%nat -> 0 <= extra i <= extra width /\ extra width <= 1#2.
Proof.
  intros I. destruct (Nat.eq_0_gt_0_cases width) as [Z|Pos].
  { replace i with O by lia. rewrite Z, extra_0. lra. }
  assert (0 < T) by (apply (rational_lt 0); lia).
  pose proof (extra_total i I). pose proof (extra_total width (le_n _)).
  pose proof (rational_nonneg i). apply rational_le in I.
  pose proof (proj1 (rational_le _ _) narrow) as N. rewrite rational_mul in N.
  change (rational 2) with 2 in N. repeat split; nra.
Qed.

(** * The menus *)

Lemma size_small : size (topped_up T width error 1) = 1%nat.
Proof. now apply floor_whole; cbn [topped_up seq map hd use nth]; rewrite extra_0. Qed.

Lemma size_large others : size (topped_up T width error 3 ++ others) = 3%nat.
Proof. now apply floor_whole; cbn [topped_up seq map app hd use nth]; rewrite extra_0. Qed.

Lemma size_cases r : In r all_orders -> size r == 1 \/ size r == 3.
Proof.
  intros [<-|[<-|[]]]; cbn [snd]; [left; now rewrite size_small | right; now rewrite size_large].
Qed.

(* The action serves [base] units, with a top-up of q. *)
Definition serves (a : action) (base q : Q) :=
  reward a == 2 * base + gain q /\ use a @ 0 == base + q.

Lemma topped_up_serves base a : In a (topped_up T width error base) ->
  exists q, serves a base q /\ 0 <= q <= extra width.
Proof.
  intros (i & <- & I)%in_map_iff. apply in_seq in I. exists (extra i).
  split; [|apply extra_bounds; lia]. unfold serves, gain, extra. cbn [reward use nth]. split; ring.
Qed.

Lemma listed_serves r a : In r all_orders -> In a r ->
  exists base q, serves a base q /\ 0 <= q <= extra width /\ (base == 1 \/ base == size r).
Proof.
  intros [<-|[<-|[]]] I; cbn [snd] in *; [|apply in_app_or in I; destruct I as [I|I]];
    destruct (topped_up_serves _ _ I) as (q & S & B); eexists _, q; do 2 (split; [eassumption|]).
  - now left.
  - right. now rewrite size_large.
  - now left.
Qed.

Lemma action_serves r a : In r all_orders -> In a (decline :: r) -> exists base q,
  serves a base q /\ 0 <= q <= extra width /\ (base == 0 /\ q == 0 \/ base == 1 \/ base == size r).
Proof.
  intros R [<-|I].
  - exists 0, 0. pose proof (extra_bounds width (le_n _)). unfold serves, gain. simpl. lra.
  - destruct (listed_serves r a R I) as (base & q & H). exists base, q. tauto.
Qed.

Lemma order_offers r base i : In r all_orders -> base == 1 \/ base == size r -> (i <= width)%nat ->
  exists a, In a r /\ serves a base (extra i).
Proof.
  intros R B I.
  assert (Listed : In i (seq 0 (S width))) by (apply in_seq; clear - I; lia).
  assert (K : forall b, base == b ->
    exists a, In a (topped_up T width error b) /\ serves a base (extra i)).
  { intros b E. eexists. split; [apply in_map, Listed|].
    unfold serves, gain, extra. cbn [reward use nth]. rewrite E. split; ring. }
  destruct R as [<-|[<-|[]]]; cbn [snd] in *.
  - apply K. rewrite size_small in B. tauto.
  - rewrite size_large in B. destruct B as [(a & A & S)%K|(a & A & S)%K]; eauto with datatypes.
Qed.

Lemma gain_bounds q : 0 <= q <= extra width ->
  (7#8) * q <= gain q <= q /\ gain q <= gain (extra width).
Proof.
  intros B. destruct (extra_bounds width (le_n _)) as [_ W]. unfold gain.
  assert (0 <= error * q <= 1#8) by nra. assert (error * extra width <= 1#8) by nra.
  repeat split; nra.
Qed.

Lemma top_ups_is_arrival_law : is_arrival_law orders (top_ups T width error).
Proof.
  split; [apply fair_is_law|]. apply Forall_forall. intros r R a I.
  destruct (listed_serves r a R I) as (base & q & [Earns Uses] & B & C).
  pose proof (size_cases r R). pose proof (gain_bounds q B).
  destruct (extra_bounds width (le_n _)) as [_ W].
  split; [simpl; lra|]. split; [intros j [<-|[]]; simpl; lra|].
  eapply Qle_trans; [|apply (maximum_ge _ _ O); now left].
  eapply Qle_trans; [|apply Qle_Qabs]. simpl. lra.
Qed.

(** * Following a price *)

Lemma decide_order r prices stock base i : In r all_orders ->
  base == 1 \/ base == size r -> (i <= width)%nat -> base + extra i <= stock@0 ->
  let a := taken (decide orders r prices stock) in
  2 * base + gain (extra i) - prices@0 * (base + extra i) <= reward a - prices@0 * use a @ 0.
Proof.
  intros R B I F a. destruct (order_offers r base i R B I) as (b & Listed & Earns & Uses).
  assert (M : margin orders prices b <= margin orders prices a).
  { apply decide_spec; [exact Listed|]. apply fits_spec. intros j [<-|[]]. lra. }
  unfold margin, dot in M. cbn [orders resources rate length seq sum fold_right] in M.
  rewrite Uses in M. lra.
Qed.

(* At the price that picks q0, margins fall with the square of the distance from q0. *)
Lemma margin_at_price a base q i : serves a base q -> reward a - price i * use a @ 0 ==
  base * (2 - price i) + error * (extra i * extra i) - error * (q - extra i) ^ 2.
Proof. intros [-> ->]. unfold price, gain. ring. Qed.

Lemma price_bounds i : (i <= width)%nat -> 1 - error <= price i <= 1.
Proof. intros I. pose proof (extra_bounds i I). unfold price. nra. Qed.

Lemma price_picks r stock i : In r all_orders -> (i <= width)%nat -> size r + extra i <= stock@0 ->
  serves (taken (decide orders r [price i] stock)) (size r) (extra i).
Proof.
  intros R I F.
  pose proof (decide_order r [price i] stock _ i R (or_intror (Qeq_refl _)) I F) as M.
  destruct (action_serves r _ R (decide_in orders r [price i] stock)) as (base & q & S & _ & B).
  cbv zeta in M. change ([price i] @ 0) with (price i) in M.
  rewrite (margin_at_price _ _ _ i S) in M.
  assert (L : base <= size r) by (pose proof (size_cases r R); lra). clear B.
  assert (G : (size r - base) * (2 - price i) + error * (q - extra i) ^ 2 <= 0).
  { unfold gain, price in *. lra. }
  pose proof (price_bounds i I). pose proof (Qsqr_nonneg (q - extra i)). clear M.
  assert (base == size r /\ (q - extra i) ^ 2 == 0) as [Eb Eq] by (split; nra).
  assert (E : q == extra i) by (destruct (Qmult_integral _ _ Eq); lra).
  unfold serves, gain in *. now rewrite <- Eb, <- E.
Qed.

Lemma greedy_takes_all i requests : (i <= width)%nat -> incl requests all_orders -> forall stock,
  sum requests size + length requests * extra i <= stock@0 ->
  earned (greedy orders [price i] stock requests) ==
  2 * sum requests size + length requests * gain (extra i).
Proof.
  intros I. induction requests as [|r later IH]; intros All stock F.
  { cbn [length]. rewrite rational_0. unfold earned. simpl. lra. }
  apply incl_cons_inv in All as [R All]. rewrite greedy_cons. unfold earned in *.
  cbn [length] in *. cbv zeta. rewrite !sum_cons, rational_S in *.
  assert (0 <= sum later size) by (apply sum_nonneg; intros; apply rational_nonneg).
  assert (0 <= length later * extra i).
  { apply Qmult_le_0_compat; [apply rational_nonneg | now apply extra_bounds]. }
  destruct (price_picks r stock i R I) as [Earns Uses]; [lra|].
  rewrite IH; [lra | exact All|]. rewrite decide_remaining by now left. lra.
Qed.

Lemma greedy_spends_all requests : incl requests all_orders -> forall stock,
  let total := earned (greedy orders [price 0] stock requests) in
  0 <= total /\ (stock@0 <= sum requests size -> 2 * stock@0 - 6 <= total).
Proof.
  cbv zeta. induction requests as [|r later IH]; intros All stock; [unfold earned; simpl; lra|].
  apply incl_cons_inv in All as [R All]. rewrite greedy_cons. unfold earned in *.
  cbv zeta. rewrite !sum_cons. pose proof (size_cases r R).
  specialize (IH All (remaining_after (decide orders r [price 0] stock))).
  rewrite decide_remaining in IH by now left. destruct (Qlt_le_dec (stock@0) 3) as [Low|High].
  - destruct (action_serves r _ R (decide_in orders r [price 0] stock)) as (b & q & [E _] & B & C).
    pose proof (gain_bounds q B). lra.
  - destruct (price_picks r stock 0 R) as [Earns Uses]; [lia | rewrite extra_0; lra|].
    unfold gain in Earns. rewrite extra_0 in Earns, Uses. lra.
Qed.

(** * The three kinds of path *)

Lemma plan_bounds requests plan : incl requests all_orders -> is_plan requests plan ->
  0 <= sum plan waste /\
  sum plan reward <= 2 * sum requests size + sum plan waste /\
  sum plan reward <= 2 * sum requests size + length requests * gain (extra width).
Proof.
  intros All P. induction P as [|r a later rest I _ IH].
  { cbn [length]. rewrite rational_0. simpl. lra. }
  apply incl_cons_inv in All as [R All]. specialize (IH All).
  destruct (action_serves r a R I) as (base & q & [Earns Uses] & B & C).
  assert (base <= size r) by (pose proof (size_cases r R); lra). clear C.
  pose proof (gain_bounds q B). assert (waste a == 2 * q - gain q) by (unfold waste; lra).
  cbn [length]. rewrite !sum_cons, rational_S. lra.
Qed.

Section OnePath.
Variable requests : list menu.
Hypotheses (Length : length requests = T) (Drawn : incl requests all_orders).

Lemma feasible_uses plan :
  feasible orders (budget orders requests) requests plan -> sum plan (fun a => use a @ 0) <= 2 * T.
Proof. intros [_ W]. rewrite <- Length, <- orders_budget. apply W. now left. Qed.

Lemma GRD_when_crowded : 0 <= sum requests sign -> 4 * T - 6 <= GRD orders [price 0] requests.
Proof.
  intros S. destruct (greedy_spends_all requests Drawn (budget orders requests)) as [_ G].
  rewrite orders_budget, total_size, Length in G. unfold GRD. lra.
Qed.

Lemma GRD_with_room i : (i <= width)%nat -> sum requests sign + i <= 0 ->
  GRD orders [price i] requests == 2 * sum requests size + T * gain (extra i).
Proof.
  intros I S. unfold GRD. rewrite greedy_takes_all, Length; try easy.
  rewrite orders_budget, total_size, Length, extra_total by exact I. lra.
Qed.

Lemma optimum_at_most c :
  (forall plan, feasible orders (budget orders requests) requests plan -> sum plan reward <= c) ->
  optimum orders requests <= c.
Proof.
  intros H. apply optimum_le; [|exact H].
  pose proof (budget_nonneg orders requests orders_valid) as N.
  eapply Qle_trans; [|apply H, follow_feasible; [exact N | apply (repeat_length [price 0])]].
  rewrite sum_map. now apply greedy_spends_all.
Qed.

Lemma optimum_when_exact i : (i <= width)%nat -> sum requests sign + i == 0 ->
  optimum orders requests <= 2 * sum requests size + T * gain (extra i).
Proof.
  intros I S. apply optimum_at_most. intros plan F. pose proof (price_bounds i I).
  assert (M : sum plan reward - price i * sum plan (fun a => use a @ 0) <=
    (2 - price i) * sum requests size + sum requests (fun _ => error * (extra i * extra i))).
  { rewrite !sum_scale, sum_sub, sum_add. apply plan_termwise; [apply F|]. intros r a R%Drawn A.
    destruct (action_serves r a R A) as (base & q & Serves & _ & B).
    assert (base <= size r) by (pose proof (size_cases r R); lra). clear B.
    rewrite (margin_at_price _ _ _ i Serves). pose proof (Qsqr_nonneg (q - extra i)). nra. }
  assert (U : price i * sum plan (fun a => use a @ 0) <=
              price i * (sum requests size + T * extra i)).
  { apply Qmult_le_l; [lra|]. apply feasible_uses in F.
    rewrite extra_total, total_size, Length by exact I. lra. }
  rewrite sum_const, Length in M. unfold price, gain in *. lra.
Qed.

Lemma some_price_is_near_optimum :
  exists i, (i <= width)%nat /\ optimum orders requests <= GRD orders [price i] requests + 6.
Proof.
  destruct (sum_is_whole requests size) as [n N]. rewrite total_size, Length in N.
  assert (Twice : rational (2 * T) == 2 * T) by apply rational_mul.
  destruct (Nat.le_ge_cases (2 * T) n) as [Crowded|Room].
  { exists O. split; [lia|]. apply rational_le in Crowded. apply optimum_at_most. intros plan F.
    destruct (plan_bounds requests plan Drawn (proj1 F)) as [W _]. rewrite waste_total in W.
    apply feasible_uses in F. pose proof GRD_when_crowded. lra. }
  pose proof (rational_sub _ _ Room) as Spare.
  destruct (Nat.le_ge_cases (2 * T - n) width) as [Exact|Ample].
  - exists (2 * T - n)%nat. split; [exact Exact|]. rewrite GRD_with_room by (assumption || lra).
    pose proof (optimum_when_exact _ Exact). lra.
  - exists width. split; [lia|]. apply rational_le in Ample. rewrite GRD_with_room by (lia || lra).
    apply optimum_at_most. intros plan [P _]. apply (plan_bounds _ _ Drawn) in P.
    rewrite Length in P. lra.
Qed.

Theorem top_ups_accurate : accurate orders error [1] requests.
Proof.
  destruct some_price_is_near_optimum as (i & I%price_bounds & Near). exists [price i].
  repeat split.
  - intros j [<-|[]]. simpl. lra.
  - assert (perfect_dual_constant orders == 70) by reflexivity. lra.
  - unfold l1_norm. change (resources orders) with [O]. rewrite sum_cons, sum_nil.
    rewrite minus_at by now left. cbn [nth]. rewrite Qabs_pos; lra.
Qed.
End OnePath.
End TopUps.
