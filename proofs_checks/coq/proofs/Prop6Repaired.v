(** Proposition 6, repaired. In the i.i.d. world, small orders at 1 a unit come in every period.
    In the other, they stop after about λT periods, and a rush of large orders at a far higher
    price could use the whole budget. A policy with regret o(T) takes nearly all the small orders
    before it can tell the worlds apart, and so has only the share 1 - λ left for the rush.
    The budget is odd and only the final order has an odd size, which meets Assumption 2. *)
From BothWorlds Require Export SingleOffers Assumed Prop6.

Lemma for_large_linear slope level : 0 < slope -> for_large (fun j => level < slope * j).
Proof.
  intros S. destruct (for_large_above (level / slope)) as [j0 H]. exists j0. intros j J.
  rewrite <- (Qmult_div_r level slope) by lra. now apply Qmult_lt_l, H.
Qed.

Section TwoWorlds.
(* A small order takes ρ - 1 units. A large one takes [big], and pays [big] for each. *)
Variables (m h : nat) (rho big : Q).
Hypotheses (rho_odd : rho == 2 * m + 1) (big_even : big == 2 * h) (sizes : 2 <= rho < big).

Let s := Setting [rho] (big * big) [big] 1.
Let small : menu := [Action (rho - 1) [rho - 1]].
Let large : menu := [Action (big * big) [big]].

Definition calm_periods (j : nat) := ((2 * h - (2 * m + 1)) * j)%nat.
Definition rush_periods (j : nat) := ((2 * m + 1) * j)%nat.
Definition horizon (j : nat) := (calm_periods j + (rush_periods j + 1))%nat.
Definition rush (j : nat) : list menu :=
  repeat small (calm_periods j) ++ repeat large (rush_periods j) ++ repeat [Action 1 [1]] 1.

Lemma rush_periods_eq j : rush_periods j == rho * j.
Proof. unfold rush_periods. now rewrite rho_odd, rational_mul, rational_add, rational_mul. Qed.

Lemma calm_periods_eq j : calm_periods j == (big - rho) * j.
Proof.
  assert (R : rational (2 * m + 1) == rho) by now rewrite rho_odd, rational_add, rational_mul.
  assert (B : rational (2 * h) == big) by now rewrite big_even, rational_mul.
  unfold calm_periods. rewrite rational_mul, rational_sub, R, B; [reflexivity|].
  apply rational_le. lra.
Qed.

Lemma horizon_eq j : horizon j == big * j + 1.
Proof.
  unfold horizon. rewrite !rational_add, calm_periods_eq, rush_periods_eq.
  change (rational 1) with 1. lra.
Qed.

Lemma horizon_ge j : (j < horizon j)%nat.
Proof. unfold horizon, rush_periods. lia. Qed.

Lemma rush_length j : length (rush j) = horizon j.
Proof. unfold rush. now rewrite !app_length, !repeat_length. Qed.

Lemma setting_valid : valid s.
Proof. apply valid_single; nra. Qed.

Lemma small_possible : possible s small.
Proof. apply possible_single; nra. Qed.

Lemma constant_is_large : big * rho <= perfect_dual_constant s.
Proof.
  unfold perfect_dual_constant, s. cbn [largest_use]. rewrite max_norm_single by lra.
  change (big * rho <= (big * 1 + 1) * 2 * (big * big)). nra.
Qed.

(** * The i.i.d. world *)

Lemma small_orders_law : is_arrival_law s [(1, small)].
Proof.
  split; [split; [reflexivity | now repeat constructor]|].
  constructor; [apply small_possible | constructor].
Qed.

Lemma small_orders_optimum (T : nat) : optimum s (repeat small T) <= T * (rho - 1).
Proof.
  unfold s, small. rewrite (optimum_le_surplus _ _ _ _ 0), surplus_cheap by lra. lra.
Qed.

Lemma small_orders_at_1 (T : nat) : GRD s [1] (repeat small T) == T * (rho - 1).
Proof.
  unfold s. rewrite GRD_is_haul by (apply Forall_repeat; constructor; lra).
  rewrite repeat_length, <- (app_nil_r (repeat small T)). pose proof (rational_nonneg T).
  unfold small. cbn [nth]. rewrite haul_take by lra. cbn [haul]. lra.
Qed.

Variable epsilon : nat -> Q.
Hypothesis epsilon_vanishes : is_epsilon epsilon.
Let prediction (T : nat) := [1 + faint epsilon T].

Lemma prediction_nonneg T : non_negative s (prediction T).
Proof. apply each_single. pose proof (faint_bounds epsilon T epsilon_vanishes). simpl. lra. Qed.

Lemma small_orders_assumed : assumed s epsilon (drawn (fun _ => [(1, small)]) prediction).
Proof.
  assert (Same : forall requests,
    incl requests [small] -> requests = repeat small (length requests)).
  { intros requests I. apply Forall_eq_repeat, Forall_forall. now intros r [<-|[]]%I. }
  split; [apply setting_valid|]. split; [|split].
  - apply faint_meets_assumption1; [assumption|]. intros ? requests error [-> I] E.
    exists [1]. split; [split; [now apply each_single|]|].
    + rewrite (Same _ I), small_orders_at_1, small_orders_optimum.
      pose proof constant_is_large. nra.
    + pose proof (faint_bounds epsilon (length requests) epsilon_vanishes).
      unfold s. rewrite distance_single. apply Qabs_Qle_condition. simpl. lra.
  - apply lasting_meets_assumption2. intros ? requests [_ I]. rewrite (Same _ I) at 2.
    apply ample_stock_lasts; [lra | unfold used; simpl; lra |]. rewrite budget_single. lra.
  - intros ? requests [-> I]. split; [apply prediction_nonneg|].
    rewrite (Same _ I). apply Forall_repeat, small_possible.
Qed.

(** * The world with a rush *)

Inductive order : menu -> Prop :=
| large_order : order large
| lesser_order size : 1 <= size <= rho -> order [Action size [size]].

Lemma rush_orders j : Forall order (rush j).
Proof. repeat (apply Forall_app; split); apply Forall_repeat; constructor; lra. Qed.

Lemma orders_single requests : Forall order requests -> Forall single_offer requests.
Proof. apply Forall_impl. intros ? [|size S]; constructor; nra. Qed.

Lemma rush_optimum j : optimum s (rush j) <= big * rho * horizon j.
Proof.
  unfold s. rewrite (optimum_le_surplus _ _ _ _ big), rush_length by lra.
  unfold rush, small, large. rewrite !demand_app, !surplus_dear by nra. lra.
Qed.

Lemma rush_at_prediction (j T : nat) : big * big * rho * j <= GRD s (prediction T) (rush j).
Proof.
  pose proof (faint_bounds epsilon T epsilon_vanishes) as F. change (1/4) with (1#4) in F.
  unfold s. rewrite GRD_is_haul, rush_length by apply orders_single, rush_orders.
  unfold rush, small, large, prediction. cbn [nth]. rewrite haul_pass by (left; nra).
  rewrite haul_take; [| nra | lra | rewrite rush_periods_eq, horizon_eq; lra].
  rewrite rush_periods_eq at 1. cbn [repeat haul reward]. destruct (_ && _); lra.
Qed.

Definition large_orders (requests : list menu) :=
  sum requests (fun request => if big <=? used (hd decline request) then 1 else 0).

(* Set ρ aside for each lesser order. The large ones get all the rest, but for a remainder. *)
Lemma large_orders_served price requests : price <= big -> Forall order requests ->
  forall stock amount, amount <= big * large_orders requests ->
    amount + big + rho * (length requests - large_orders requests) <= stock ->
    big * amount <= haul price stock requests.
Proof.
  intros P. induction 1 as [|request later Order Later IH]; intros stock amount; [simpl; nra|].
  assert (large_orders later <= length later).
  { rewrite <- (Qmult_1_r (length later)), <- sum_const. apply sum_le. intros.
    now destruct (_ <=? _). }
  unfold large_orders. rewrite sum_cons. fold (large_orders later).
  cbn [length]. rewrite rational_S.
  destruct Order as [|size S]; unfold large; cbn [hd haul]; unfold gain, used; cbn [use reward nth].
  - destruct (leb_spec big big); [|lra]. destruct (leb_spec 0 (big * big - price * big)); [|nra].
    intros Wanted Stock. destruct (leb_spec big stock); cbn [andb].
    + specialize (IH (stock - big) (amount - big)). lra.
    + rewrite <- haul_nonneg by now apply orders_single. assert (amount <= 0) by nra. nra.
  - destruct (leb_spec big size); [lra|]. intros Wanted Stock.
    destruct (_ && _); [specialize (IH (stock - size) amount) | specialize (IH stock amount)]; lra.
Qed.

Lemma part_earns prices requests : prices@0 <= big -> Forall order requests ->
  big * (rho * large_orders requests - big) <= GRD s prices requests.
Proof.
  intros P Orders. unfold s. rewrite GRD_is_haul by now apply orders_single.
  assert (0 <= large_orders requests) by (apply sum_nonneg; intros; now destruct (_ <=? _)).
  apply large_orders_served; assumption || nra.
Qed.

Lemma rush_large_orders j : large_orders (rush j) == rho * j.
Proof.
  unfold large_orders, rush. rewrite !sum_app, !sum_repeat, rush_periods_eq.
  unfold used. cbn [small large hd use nth].
  destruct (leb_spec big (rho - 1)), (leb_spec big big), (leb_spec big 1); lra.
Qed.

Variables lambda delta : Q.
Hypothesis lambda_le_1 : lambda <= 1.

Definition long_enough (j : nat) := (1 - lambda) * rho * horizon j <= rho * rho * j - 2 * big.

(* Wherever the cut is, the large orders get the budget of their own periods. *)
Lemma rush_stationary j : long_enough j -> stationary s lambda delta (rush j).
Proof.
  intros Long prices cut _ _. unfold both_sides, long_enough in *.
  pose proof (rush_orders j) as Orders. rewrite <- (firstn_skipn cut) in Orders.
  apply Forall_app in Orders as [Before After].
  destruct (Qlt_le_dec big (prices@0)) as [Dear|Cheap].
  - assert (GRD s prices (rush j) == 0) as ->.
    { unfold s. rewrite GRD_is_haul by apply orders_single, rush_orders.
      unfold rush at 2. rewrite <- (app_nil_r (repeat _ 1)).
      unfold small, large. now rewrite !haul_pass by (left; nra). }
    rewrite Qmult_0_r. unfold s. rewrite !GRD_is_haul by now apply orders_single.
    apply (Qplus_le_compat 0 _ 0); now apply haul_nonneg, orders_single.
  - apply (part_earns prices _ Cheap) in Before, After.
    pose proof (rush_large_orders j) as Count. rewrite <- (firstn_skipn cut (rush j)) in Count.
    unfold large_orders in Count. rewrite sum_app in Count.
    apply Qle_trans with (big * (rho * (rho * j) - 2 * big)).
    + pose proof (GRD_le_optimum s prices (rush j) setting_valid). pose proof (rush_optimum j).
      apply (Qmult_le_l _ _ big) in Long; nra.
    + rewrite <- Count. unfold large_orders in *. lra.
Qed.

Inductive rushes : class :=
| one_rush j : long_enough j -> rushes (prediction (horizon j)) (rush j).

Lemma rush_lasts j : lasts rho (big * big) big (budget s (rush j)) (rush j).
Proof.
  unfold rush at 2. rewrite app_assoc.
  apply odd_unit_lasts with (k := (m + rush_periods j * h)%nat).
  - apply Forall_app. split; apply Forall_repeat.
    + apply (even_uses_single _ _ m). lra.
    + now apply (even_uses_single _ _ h).
  - unfold s. rewrite budget_single, rush_length, horizon_eq, rational_add, rational_mul.
    rewrite rush_periods_eq, big_even. lra.
Qed.

Lemma rushes_assumed : assumed s epsilon rushes.
Proof.
  split; [apply setting_valid|]. split; [|split].
  - apply faint_meets_assumption1; [assumption|]. intros ? ? error [j _] E.
    exists (prediction (horizon j)). split; [split; [apply prediction_nonneg|]|].
    + pose proof (rush_at_prediction j (horizon j)). rewrite rush_optimum, horizon_eq.
      pose proof constant_is_large. lra.
    + pose proof (faint_bounds epsilon (length (rush j)) epsilon_vanishes).
      unfold s. rewrite distance_single. apply Qabs_Qle_condition. lra.
  - apply lasting_meets_assumption2. intros ? ? [j _]. apply rush_lasts.
  - intros ? ? [j _]. split; [apply prediction_nonneg|].
    eapply Forall_impl; [|apply rush_orders]. intros ? [|size S]; apply possible_single; nra.
Qed.

(** * No policy does well in both *)

(* Each unit sold before the rush, at 1, is a unit not sold in it. *)
Lemma reward_in_rush random j : is_law random ->
  ALG s random (rush j) <= big * rho * horizon j -
    (big - 1) * ((rho - 1) * calm_periods j - regret s [(1, small)] (horizon j) (ALG s random)).
Proof.
  intros Law. unfold regret. rewrite expect_certain.
  pose proof (GRD_le_optimum s [1] (repeat small (horizon j)) setting_valid) as Best.
  rewrite small_orders_at_1 in Best.
  pose proof (fun later => ALG_le_two_prices rho (big * big) big 1 random (horizon j) ltac:(lra) Law
                1 later (repeat small (calm_periods j))) as Bound.
  pose proof (Bound big _ (rush_length j) ltac:(lra)) as Rush. fold s (rush j) in Rush.
  pose proof (Bound 0 (repeat small (rush_periods j + 1))) as Calm. clear Bound.
  rewrite <- repeat_app in Calm. specialize (Calm (repeat_length _ _) (Qle_refl 0)).
  fold s (horizon j) in Calm. set (sold := opening _ _ _ _ _ _ _ _) in *.
  unfold small at 2 3 in Calm. rewrite surplus_dear, surplus_cheap in Calm by lra.
  unfold small, large in Rush. rewrite demand_app, !surplus_dear in Rush by nra.
  unfold horizon at 1 in Best. rewrite rational_add in Best.
  rewrite Rush. apply Qle_trans with (big * rho * horizon j - (big - 1) * sold); [lra|].
  apply Qplus_le_r, Qopp_le_compat, Qmult_le_l; lra.
Qed.

Variables lambda' K : Q.
Hypotheses (lambda'_le_1 : lambda' <= 1) (rho_above : (1 - lambda) * big < rho).
(* By how much the shortfall at regret 0 outgrows K δ r̄ T, as j rises by 1. *)
Let excess := (big - 1) * (rho - 1) * (big - rho) - big * big * (lambda' * rho + K * delta * big).
Hypothesis excess_positive : 0 < excess.

Lemma long_enough_eventually : for_large long_enough.
Proof.
  destruct (for_large_linear (rho * (rho - (1 - lambda) * big)) ((1 - lambda) * rho + 2 * big))
    as [j0 H]; [nra|].
  exists j0. intros j J. specialize (H j J). unfold long_enough. rewrite horizon_eq. lra.
Qed.

Lemma two_worlds_suffice : prop6 epsilon lambda' lambda delta K.
Proof.
  exists s, (fun _ => [(1, small)]), prediction, rushes.
  split; [intros _; apply small_orders_law|]. split; [apply small_orders_assumed|].
  split; [apply rushes_assumed|]. split; [intros ? ? []; now apply rush_stationary|].
  intros algorithm Law Regret Shortfall.
  assert (exists c, 0 < c /\ excess == 2 * big * big * c) as (c & C & Excess).
  { exists (excess / (2 * big * big)). split; [apply Qlt_shift_div_l; nra | field; lra]. }
  destruct (for_large_and _ _ (Regret c C) (Shortfall c C)) as [T0 Small].
  destruct (for_large_and _ _ long_enough_eventually
    (for_large_linear (big * big * c) (big * rho + K * delta * big * big + big * c) ltac:(lra)))
    as [j0 Large].
  pose (j := (T0 + j0)%nat). pose proof (horizon_ge j) as J.
  destruct (Large j ltac:(lia)) as [Long Far]. destruct (Small (horizon j) ltac:(lia)) as [R S].
  specialize (S _ _ (one_rush j Long) (rush_length j)). cbv beta in S. rewrite rush_length in S.
  pose proof (reward_in_rush _ j (Law (horizon j) (prediction (horizon j)))) as Reward.
  set (lost := regret _ _ _ _) in *.
  assert (Lost : (big - 1) * lost <= (big - 1) * (c * horizon j)).
  { assert (0 < horizon j) by (apply (rational_lt 0); lia). apply Qmult_le_l; [lra|].
    apply (Qmult_le_r _ _ (horizon j)) in R; [|assumption].
    now rewrite Qmult_comm, Qmult_div_r in R by lra. }
  assert (Benchmark : big * big * rho * j <= benchmark s (prediction (horizon j)) (rush j)).
  { rewrite rush_at_prediction. apply Q.le_max_r. }
  apply (Qmult_le_compat_r _ _ (1 - lambda')) in Benchmark; [|lra].
  apply (Qmult_comp j j (Qeq_refl j)) in Excess. unfold excess in Excess.
  set (earns := ALG _ _ _) in *. set (target := benchmark _ _ _) in *. cbn [s top_reward] in S.
  rewrite calm_periods_eq in Reward. rewrite horizon_eq in Reward, Lost, S. lra.
Qed.
End TwoWorlds.

(* With ρ/big just above 1 - λ, the excess is big³ ((λ - λ')(1 - λ) - K δ), up to 7 big². *)
Lemma excess_bound lambda' lambda cost rho big : 0 <= lambda' <= 1 -> 0 <= lambda <= 1 ->
  1 <= big -> (1 - lambda) * big + 1 <= rho <= (1 - lambda) * big + 3 -> rho <= big ->
  7 < ((lambda - lambda') * (1 - lambda) - cost) * big ->
  0 < (big - 1) * (rho - 1) * (big - rho) - big * big * (lambda' * rho + cost * big).
Proof.
  intros L' L B R Below Gap. assert (0 <= (1 - lambda) * big <= big) by nra.
  assert (Upper : (rho - 1) * (big - rho) <= big * big) by nra.
  assert (Lower : (1 - lambda) * big * (lambda * big) - 3 * big <= (rho - 1) * (big - rho)).
  { apply Qle_trans with ((1 - lambda) * big * (big - rho)); [|apply Qmult_le_compat_r; lra].
    assert (0 <= (1 - lambda) * big * ((1 - lambda) * big + 3 - rho))
      by (apply Qmult_le_0_compat; lra). lra. }
  assert (Rest : 0 < (1 - lambda) * lambda * big - 4 - lambda' * rho - cost * big) by nra.
  apply (Qmult_le_l _ _ big) in Lower; [|lra].
  apply (Qmult_lt_l _ _ (big * big)) in Rest; [lra|]. apply Qmult_lt_0_compat; lra.
Qed.

Theorem prop6_repaired : forall epsilon lambda' lambda delta K,
  is_epsilon epsilon -> 0 <= lambda' < lambda -> lambda <= 1 -> 0 < delta <= 1 -> 1 < K ->
  K * delta < (lambda - lambda') * (1 - lambda) -> prop6 epsilon lambda' lambda delta K.
Proof.
  intros epsilon lambda' lambda delta K Eps L' L D HK Gap.
  pose (gap := (lambda - lambda') * (1 - lambda) - K * delta).
  assert (G : 0 < gap <= lambda) by (unfold gap; nra).
  destruct (for_large_linear gap 4 (proj1 G)) as [h H]. specialize (H h (le_n h)). cbv beta in H.
  pose proof (rational_nonneg h). assert (4 < lambda * h) by nra.
  assert (Share : 0 <= (1 - lambda) * h) by nra.
  pose proof (floor_spec _ Share). set (m := floor _) in *.
  pose proof (rational_S m). pose proof (rational_nonneg m).
  apply (two_worlds_suffice (S m) h (2 * S m + 1) (2 * h)); try assumption; try lra.
  apply (excess_bound _ lambda); unfold gap in H; lra.
Qed.
