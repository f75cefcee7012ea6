(** Table 1's entry for known accuracy. The perfect duals are the prices up to 1 in the poor world,
    and those just above 1 + 2 error in the rich one, so the prediction 1 + error is equally
    accurate in both. A policy that spends x in the shared first half is about half - x short of
    OPT/α* in the poor world, and about x short of PRD in the rich one. *)
From BothWorlds Require Export SingleOffers Assumed.

Lemma pairs_valid : valid in_pairs.
Proof. now apply valid_single. Qed.

Lemma pairs_constant : perfect_dual_constant in_pairs == 24.
Proof. reflexivity. Qed.

Section TwoWorlds.
Variables (half few : nat) (error : Q).
Hypotheses (few_le_half : (few <= half)%nat) (error_small : 0 < error <= 1#4).

Let world := equally_accurate half few error.
Let first_half : list menu :=
  repeat [Action (2 + 4 * error) [2]] few ++ repeat [Action 2 [2]] (half - few).
Let second_half (rich : bool) : list menu := repeat (if rich then [Action 4 [2]] else idle) half.

Lemma world_halves rich : world rich = first_half ++ second_half rich ++ repeat (unit 2) 1.
Proof. unfold first_half. now rewrite <- app_assoc. Qed.

Lemma world_length rich : length (world rich) = (2 * half + 1)%nat.
Proof.
  rewrite world_halves. unfold first_half, second_half. rewrite !app_length, !repeat_length. lia.
Qed.

Lemma world_budget rich : 1 * length (world rich) == 2 * half + 1.
Proof. rewrite world_length, rational_add, rational_mul. apply Qmult_1_l. Qed.

Lemma counts : 0 <= few <= half /\ rational (half - few) == half - few /\ rational 1 == 1.
Proof.
  repeat split; [apply rational_nonneg | now apply rational_le | now apply rational_sub].
Qed.

Lemma world_possible rich : Forall (possible in_pairs) (world rich).
Proof.
  repeat (apply Forall_app; split); try apply Forall_repeat; try (apply possible_single; lra).
  - destruct rich; [apply possible_single; lra | easy].
  - constructor.
Qed.

Lemma world_single_offers rich : Forall single_offer (world rich).
Proof.
  destruct rich; repeat (apply Forall_app; split); try apply Forall_repeat; constructor; lra.
Qed.

Lemma world_lasts rich : lasts 1 4 2 (budget in_pairs (world rich)) (world rich).
Proof.
  rewrite world_halves at 2. rewrite app_assoc. apply odd_unit_lasts with (k := half).
  - destruct rich; repeat (apply Forall_app; split); apply Forall_repeat;
      easy || now apply (even_uses_single _ _ 1).
  - unfold in_pairs. rewrite budget_single. apply world_budget.
Qed.

(** * What each price earns *)

Lemma GRD_world prices rich : GRD in_pairs prices (world rich) ==
  haul (prices@0) (2 * half + 1)
    (repeat [Action (2 + 4 * error) [2]] few ++ repeat [Action 2 [2]] (half - few) ++
     repeat (if rich then [Action 4 [2]] else idle) half ++ repeat [Action 2 [1]] 1 ++ []).
Proof.
  unfold in_pairs. rewrite GRD_is_haul by apply world_single_offers.
  apply haul_stock_eq, world_budget.
Qed.

Lemma poor_at_1 : GRD in_pairs [1] (world false) == 2 * half + 4 * error * few + 2.
Proof.
  pose proof counts. rewrite GRD_world. cbn [nth].
  rewrite 2 haul_take, haul_idle, haul_take by lra. cbn [haul]. lra.
Qed.

Lemma poor_above_1 prices :
  1 < prices@0 -> GRD in_pairs prices (world false) <= (2 + 4 * error) * few + 2.
Proof.
  intros P. pose proof counts. rewrite GRD_world.
  assert (Last : forall stock, haul (prices@0) stock (repeat [Action 2 [1]] 1 ++ []) <= 2).
  { intros stock. cbn [repeat app haul reward]. destruct (_ && _); lra. }
  destruct (Qlt_le_dec (1 + 2 * error) (prices@0)).
  - rewrite 2 haul_pass, haul_idle by lra. rewrite Last. nra.
  - rewrite haul_take, haul_pass, haul_idle by lra. apply Qplus_le_compat; [lra | apply Last].
Qed.

Lemma rich_at_high_price price :
  1 + 2 * error < price <= 2 -> GRD in_pairs [price] (world true) == 4 * half + 2.
Proof.
  intros P. pose proof counts. rewrite GRD_world. cbn [nth].
  rewrite 2 haul_pass, 2 haul_take by lra. cbn [haul]. lra.
Qed.

Lemma rich_at_low_price prices : prices@0 <= 1 + 2 * error ->
  GRD in_pairs prices (world true) <= 4 * half + 2 - (2 - 4 * error) * few.
Proof.
  intros P. pose proof counts. rewrite GRD_world, haul_take by lra.
  eapply Qle_trans; [apply Qplus_le_r, (haul_le_surplus _ 2); lra|].
  rewrite app_nil_r, 2 demand_app, 3 surplus_dear by lra. lra.
Qed.

Lemma rich_at_prediction :
  GRD in_pairs [1 + error] (world true) == 4 * half + 2 - (2 - 4 * error) * few.
Proof.
  pose proof counts. rewrite GRD_world. cbn [nth]. rewrite haul_take, haul_pass by lra.
  replace (repeat [Action 4 [2]] half) with (repeat [Action 4 [2]] (half - few + few))
    by (f_equal; lia).
  rewrite repeat_app, <- app_assoc, haul_take, haul_pass, haul_take by lra. cbn [haul]. lra.
Qed.

Lemma first_half_surplus : surplus 1 first_half == 4 * error * few.
Proof. unfold first_half. rewrite demand_app, surplus_cheap, surplus_dear; lra. Qed.

Lemma poor_optimum : optimum in_pairs (world false) == 2 * half + 4 * error * few + 2.
Proof.
  apply Qle_antisym; [|rewrite <- poor_at_1; apply GRD_le_optimum, pairs_valid].
  unfold in_pairs. rewrite (optimum_le_surplus _ _ _ _ 1), world_budget, world_halves by easy.
  unfold second_half, unit. pose proof counts.
  rewrite 2 demand_app, first_half_surplus, demand_idle, surplus_cheap; lra.
Qed.

Lemma rich_optimum : optimum in_pairs (world true) == 4 * half + 2.
Proof.
  apply Qle_antisym; [|rewrite <- (rich_at_high_price 2) by lra; apply GRD_le_optimum, pairs_valid].
  unfold in_pairs. rewrite (optimum_le_surplus _ _ _ _ 2), world_budget, world_halves by easy.
  unfold first_half, second_half, unit. rewrite !demand_app, !surplus_dear; lra.
Qed.

(** * The accuracy of the prediction *)

Lemma accurate_above_error rich e : error < e -> accurate in_pairs e [1 + error] (world rich).
Proof.
  intros E. pose proof (min_cases (1 + error + e) 2).
  exists [if rich then Qmin (1 + error + e) 2 else 1]. split; [split|].
  - apply each_single. destruct rich; cbn [nth]; lra.
  - rewrite pairs_constant. destruct rich.
    + rewrite rich_optimum, rich_at_high_price; lra.
    + rewrite poor_optimum, poor_at_1. lra.
  - unfold in_pairs. rewrite distance_single. apply Qabs_Qle_condition.
    destruct rich; cbn [nth]; lra.
Qed.

Lemma inaccurate_below_error rich e : 24 < few -> 12 < half - few ->
  e < error -> ~ accurate in_pairs e [1 + error] (world rich).
Proof.
  intros Few Rest E (prices & [_ Perfect] & Near). rewrite pairs_constant in Perfect.
  unfold in_pairs in Near. rewrite distance_single in Near.
  apply Qabs_Qle_condition in Near. cbn [nth] in Near. destruct rich.
  - pose proof (rich_at_low_price prices ltac:(lra)). rewrite rich_optimum in Perfect. nra.
  - pose proof (poor_above_1 prices ltac:(lra)). rewrite poor_optimum in Perfect. lra.
Qed.

(** * What a policy earns *)

Lemma shortfalls_add_up random : is_law random ->
  let shortfall rich :=
    benchmark in_pairs [1 + error] (world rich) - ALG in_pairs random (world rich) in
  half - 2 * (1 + error) * few - 1 <= shortfall false + shortfall true.
Proof.
  intros Law shortfall. pose proof counts as C.
  pose proof (fun later rich => ALG_le_two_prices 1 4 2 1 random (2 * half + 1) ltac:(easy) Law
                1 later first_half (second_half rich ++ repeat (unit 2) 1)) as Bound.
  pose proof (Bound 0 false) as Poor. pose proof (Bound 2 true) as Rich. clear Bound.
  rewrite <- world_halves in Poor, Rich. fold in_pairs in Poor, Rich.
  specialize (Poor (world_length _) ltac:(easy)). specialize (Rich (world_length _) ltac:(easy)).
  unfold second_half, unit in Poor, Rich.
  rewrite first_half_surplus, demand_app, demand_idle, surplus_cheap in Poor by lra.
  rewrite first_half_surplus, demand_app, !surplus_dear in Rich by lra.
  rewrite <- (world_length true), world_budget, world_length in Rich.
  assert (half + 2 * error * few + 1 <= benchmark in_pairs [1 + error] (world false)).
  { eapply Qle_trans; [|apply Q.le_max_l]. rewrite poor_optimum.
    change (alpha_star in_pairs) with 2. apply Qle_shift_div_l; lra. }
  assert (4 * half + 2 - (2 - 4 * error) * few <= benchmark in_pairs [1 + error] (world true)).
  { rewrite <- rich_at_prediction. apply Q.le_max_r. }
  unfold shortfall. lra.
Qed.
End TwoWorlds.

Theorem table1_counterexample : forall (half few : nat) error random,
  (few <= half)%nat -> 0 < error <= 1/4 -> is_law random ->
  exists rich, let requests := equally_accurate half few error rich in
    (half - 1) / 2 - (1 + error) * few
    <= benchmark in_pairs [1 + error] requests - ALG in_pairs random requests.
Proof.
  intros half few error random F E Law.
  pose proof (shortfalls_add_up half few error F E random Law) as Sum. cbv beta zeta in *.
  change ((half - 1) / 2) with ((half - 1) * (1#2)).
  match type of Sum with _ <= ?poor + ?rich => destruct (Qlt_le_dec poor rich) end;
    [exists true | exists false]; lra.
Qed.

(* Both worlds at T = 8k + 1, with few = k. That is more than a perfect dual may lose. *)
Inductive both_worlds (epsilon : nat -> Q) : class :=
| one_of_both (k : nat) rich : 24 < k -> let error := faint epsilon (2 * (4 * k) + 1) in
    both_worlds epsilon [1 + error] (equally_accurate (4 * k) k error rich).

Lemma both_worlds_error epsilon prediction requests e :
  is_epsilon epsilon -> both_worlds epsilon prediction requests ->
  (faint epsilon (length requests) < e -> accurate in_pairs e prediction requests) /\
  (e < faint epsilon (length requests) -> ~ accurate in_pairs e prediction requests).
Proof.
  intros Eps [k rich K error]. assert (E : 0 < error <= 1/4) by now apply faint_bounds.
  assert (F : (k <= 4 * k)%nat) by lia. rewrite world_length by assumption. split.
  - now apply accurate_above_error.
  - apply inaccurate_below_error; try assumption.
    rewrite rational_mul. change (rational 4) with 4. lra.
Qed.

Lemma both_worlds_assumed epsilon :
  is_epsilon epsilon -> assumed in_pairs epsilon (both_worlds epsilon).
Proof.
  intros Eps. split; [apply pairs_valid|]. split; [|split].
  - apply faint_meets_assumption1; [exact Eps|]. intros prediction requests e Case.
    now apply both_worlds_error.
  - apply lasting_meets_assumption2. intros ? ? [k rich K error].
    apply world_lasts; lia || now apply faint_bounds.
  - intros ? ? [k rich K error]. assert (E : 0 < error <= 1/4) by now apply faint_bounds.
    split; [apply each_single; cbn [nth]; lra | now apply world_possible].
Qed.

Theorem table1_is_false : forall epsilon, is_epsilon epsilon ->
  ~ forall s cases (error : nat -> Q), assumed s epsilon cases ->
    eventually cases (fun prediction requests => forall e,
      (error (length requests) < e -> accurate s e prediction requests) /\
      (e < error (length requests) -> ~ accurate s e prediction requests)) ->
    exists algorithm : nat -> vector -> law policy, (forall T p, is_law (algorithm T p)) /\
      limsup_at_most 0 cases (fun prediction requests =>
        benchmark s prediction requests - ALG s (algorithm (length requests) prediction) requests).
Proof.
  intros epsilon Eps Claim.
  destruct (Claim _ _ (faint epsilon) (both_worlds_assumed epsilon Eps))
    as (algorithm & Law & Small).
  { exists O. intros T _ prediction requests Case _ e. now apply both_worlds_error. }
  destruct (Small (1#16) eq_refl) as [T0 Late].
  pose (k := (25 + T0)%nat). pose (T := (2 * (4 * k) + 1)%nat).
  assert (K : 24 < k) by (apply (rational_lt 24); lia).
  pose proof (faint_bounds epsilon T Eps) as E.
  destruct (table1_counterexample (4 * k) k _ _ ltac:(lia) E (Law T [1 + faint epsilon T]))
    as [rich Short].
  assert (L : length (equally_accurate (4 * k) k (faint epsilon T) rich) = T)
    by (apply world_length; lia || exact E).
  specialize (Late T ltac:(lia) _ _ (one_of_both epsilon k rich K) L).
  cbv beta zeta in *. fold T in Late. rewrite L, <- Short in Late. clear Short L.
  set (error := faint epsilon T) in *. unfold T in Late.
  rewrite rational_add, !rational_mul in Late. clearbody error k.
  change ((4 * k - 1) * (1#2) - (1 + error) * k <= (0 + (1#16)) * (2 * (4 * k) + 1)) in Late.
  change (1/4) with (1#4) in E. nra.
Qed.
