(** Each theorem is applied to a case that meets all its hypotheses.
    Those inside a negated claim need no example, since its counterexample meets them. *)
From BothWorlds Require Import Basics Families Ours Statements.

(* Coq accepts [met (theorem ...)] only if no argument or hypothesis is left open. *)
Notation met proof :=
  ltac:(let conclusion := type of proof in
        lazymatch eval cbv zeta in conclusion with
        | forall _, _ => fail "a hypothesis is left open"
        | _ => exact proof
        end) (only parsing).

Ltac computed := repeat split; try (vm_compute; congruence); try lia.
Ltac each_listed := repeat match goal with
  | |- Forall _ _ => constructor
  | |- possible _ _ => intros ? ?
  | |- non_negative _ _ => intros ? ?
  | |- each _ _ => intros ? ?
  | |- _ /\ _ => split
  | H : In _ _ |- _ => simpl in H
  | H : _ = _ \/ _ |- _ => destruct H as [<-|H]
  | H : False |- _ => destruct H
  end.
Notation plain := ltac:(computed) (only parsing).

(** * The cases *)

Definition shop := Setting [1; 1/2] 5 [2; 1] 1.
Definition cheap : menu := [Action 2 [1; 0]; Action 4 [2; 1]].
Definition dear : menu := [Action 5 [1; 1]].
Definition week := [cheap; dear; idle; dear; cheap; dear].
Definition either : law menu := [(1/3, cheap); (2/3, dear)].
Definition guess := [1/4; 1/4].

Fact shop_valid : valid shop.
Proof. unfold valid. each_listed; computed. Qed.
Fact units_valid : valid (units (1/2) 2).
Proof. unfold valid. each_listed; computed. Qed.
Fact week_possible : Forall (possible shop) week.
Proof. unfold week. each_listed; computed. Qed.
Fact either_is_law : is_arrival_law shop either.
Proof. unfold is_arrival_law, is_law, either. cbn [outcomes map snd]. each_listed; computed. Qed.
Fact guess_ok : non_negative shop guess.
Proof. each_listed; computed. Qed.
Fact guess_perfect : perfect shop guess week.
Proof. split; [apply guess_ok | computed]. Qed.
Fact whole_uses a : In a (concat week) -> each shop (fun j => use a @ j == 0 \/ 1 <= use a @ j).
Proof. intros I. each_listed; (left; reflexivity) || (right; computed). Qed.

Definition shrinking (T : nat) := 1 / (T + 1).
Fact shrinking_ok : is_epsilon shrinking.
Proof.
  split.
  - intros T. pose proof (rational_nonneg T). apply Qlt_shift_div_l; lra.
  - intros c C. destruct (for_large_above (/ c)) as [T0 Large]. exists T0. intros T L.
    specialize (Large T L). pose proof (rational_nonneg T).
    assert (c * / c == 1) by (field; lra). apply Qle_shift_div_r; nra.
Qed.

Definition steady (T : nat) : Q := 1.
Fact steady_positive T : 0 < steady T.
Proof. computed. Qed.
Fact steady_ok T : 0 <= steady T.
Proof. computed. Qed.
Fact steady_sublinear : sublinear steady.
Proof.
  intros c C. destruct (for_large_above (/ c)) as [T0 Large]. exists T0. intros T L.
  specialize (Large T L). assert (c * / c == 1) by (field; lra).
  apply Qle_shift_div_r; unfold steady; nra.
Qed.
Definition logs (T : nat) := steady.
Definition logs_ok (T : nat) := steady_ok.

(* On heads it takes the first action, and on tails the second. *)
Definition toss : law policy := [(1/2, fun _ _ => 0%nat); (1/2, fun _ _ => 1%nat)].
Fact toss_is_law : is_law toss.
Proof. unfold is_law, toss. each_listed; computed. Qed.

Definition two_offers := [unit 1; unit 2].
Fact two_offers_possible : Forall (possible (units (1/2) 2)) two_offers.
Proof. unfold two_offers. each_listed; computed. Qed.
Fact tied_at_its_worth worth prices :
  close_calls (units (1/2) 2) prices prices [unit worth] <> 0%nat -> prices@0 == worth.
Proof.
  unfold close_calls. cbn -[Qle_bool Qmin Qmax Qmult Qplus Qminus Qred Qabs].
  destruct (_ || _) eqn:Tie; [intros _ | easy].
  rewrite !orb_true_iff, !andb_true_iff, !Qle_bool_iff, !Q.min_id, !Q.max_id, !Qred_correct in Tie.
  decompose [and or] Tie; discriminate || lra.
Qed.
Fact two_offers_untied prices : non_negative (units (1/2) 2) prices ->
  (close_calls (units (1/2) 2) prices prices two_offers <= 1)%nat.
Proof.
  intros _. generalize (tied_at_its_worth 1 prices), (tied_at_its_worth 2 prices).
  unfold close_calls, two_offers. cbn [filter].
  destruct (existsb _ _), (existsb _ _); cbn [length]; try lia.
  intros One Two. rewrite One in Two by easy. now discriminate Two.
Qed.

Fact late_possible : Forall (possible (units (1/2) 2)) (late_request 1).
Proof.
  unfold late_request, phases. cbn [flat_map repeat app Nat.mul Nat.add]. each_listed; computed.
Qed.
Fact one_ok : non_negative (units (1/2) 2) [1].
Proof. each_listed; computed. Qed.

(* A fair coin decides whether x or y is 1. *)
Definition flip (_ : bool) : law bool := [(1/2, true); (1/2, false)].
Definition heads (b : bool) : Q := if b then 1 else 0.
Definition tails (b : bool) : Q := if b then 0 else 1.
Fact flip_is_fair b : is_law (flip b) /\ 0 <= heads b <= 1 /\ 0 <= tails b <= 1 /\
  mean (flip b) heads <= mean (flip b) tails.
Proof. unfold is_law, flip. destruct b; each_listed; computed. Qed.

Fact bursts_qualify prediction requests : members burst [1] prediction requests ->
  l1_norm (units (1/2) 1) prediction <= 1 /\
  forall a, In a (concat requests) ->
    each (units (1/2) 1) (fun j => use a @ j == 0 \/ use a @ j == 1).
Proof.
  intros (-> & k & ->). split; [computed|]. intros a (request & R & I)%in_concat.
  apply in_flat_map in R as ([n kind] & Kind & ->%repeat_spec).
  destruct Kind as [[= _ <-]|[[= _ <-]|[[= _ <-]|[]]]]; each_listed; now right.
Qed.
Definition bursts_assumed := proj1 (lemma5_counterexample _ shrinking_ok).
Fact bursts_stationary prediction requests : members burst [1] prediction requests ->
  Forall (possible (units (1/2) 1)) requests /\ stationary (units (1/2) 1) 0 1 requests.
Proof.
  intros Member. split; [now apply (proj2 (proj2 (proj2 bursts_assumed)) prediction)|].
  intros prices cut _ [<-|[]].
  rewrite (floor_whole _ (length requests)) by (change (rational 1) with 1; lra).
  unfold both_sides. rewrite firstn_all, skipn_all. change (GRD _ prices []) with 0. lra.
Qed.
Fact week_splits_well cut : In cut (cuts (1/2) 6) ->
  (1 - 1/2) * GRD shop guess week <= both_sides (GRD shop guess) week cut.
Proof. intros [<-|[<-|[]]]; computed. Qed.

(** * The theorems, applied *)

Example theorem1a_is_false_applies := met (theorem1a_is_false _ (1/20) shrinking_ok plain).
Example theorem1a_is_false_for_every_algorithm_applies :=
  met (theorem1a_is_false_for_every_algorithm _ shrinking_ok).
Example theorem1a_blocks_applies := met (theorem1a_blocks _ logs 1 1 25 shrinking_ok plain).
Example prop7_fixed_law_applies := met (prop7_fixed_law logs (1/10) 25 plain).
Example prop4_applies := met (proj2 (proj2 (prop4 100 (1/100) plain)) _ toss_is_law).
Example theorem1b_is_false_applies :=
  met (theorem1b_is_false logs _ steady _ shrinking_ok steady_ok steady_sublinear).
Example theorem1b_counterexample_applies :=
  met (theorem1b_counterexample logs _ steady _ shrinking_ok steady_ok steady_sublinear).
Example theorem1b_tied_applies :=
  met (theorem1b_tied logs _ _ _ shrinking_ok steady_ok logs_ok steady_positive).
Example prop8_is_false_applies := met (prop8_is_false _ shrinking_ok).
Example lemma4_is_false_applies := met (lemma4_is_false _ shrinking_ok).
Example lemma4_counterexample_applies :=
  met (proj2 (lemma4_counterexample _ shrinking_ok) 9%nat plain).
Example lemma5_is_false_applies := met (lemma5_is_false _ shrinking_ok).
Example lemma5_counterexample_applies := met (lemma5_counterexample _ shrinking_ok).
Example lemma4_repaired_applies :=
  met (lemma4_repaired _ _ _ 2 shop_valid week_possible guess_ok plain).
Example lemma5_repaired_applies := met (lemma5_repaired _ _ _ _ (1/8) 1
  shop_valid week_possible guess_ok guess_ok plain plain whole_uses).
Example prop8_repaired_applies := met (prop8_repaired _ _ _ _ (1/8) 1
  shop_valid week_possible guess_ok guess_perfect plain plain whole_uses).
(* There the allowance is 0, so AA earns exactly PRD. *)
Example no_close_call : close_call_cost shop guess guess (1/8) 1 week == 0.
Proof. reflexivity. Qed.
Example lemma1_applies := met (lemma1 _ _ week shop_valid guess_ok).
Example lemma2_applies := met (lemma2 _ _ shop_valid week_possible).
Example prop1_repaired_for_any_m_applies :=
  met (prop1_repaired_for_any_m _ _ 1 units_valid two_offers_possible two_offers_untied).
Example prop1_repaired_applies :=
  met (prop1_repaired _ _ units_valid two_offers_possible eq_refl two_offers_untied).
Example observation1_repaired_applies := met (observation1_repaired _ _ _ _ _ _
  units_valid late_possible (proj1 (observation1_counterexample 1)) one_ok (or_introl eq_refl)).
Example prop2_applies := met (prop2 _ _ (1/100) (1/20) shop_valid either_is_law plain plain).
Example prop2_is_not_uniform_applies := met (prop2_is_not_uniform 25 plain).
Example prop3a_applies := met (prop3a _ _ _ (1/10) 100 shop_valid either_is_law guess_ok plain).
Example prop3b_applies := met (prop3b _ _ _ (1/2) shop_valid week_possible guess_ok plain).
Example descent_cost_is_of_order_root_T_applies :=
  met (descent_cost_is_of_order_root_T shop guess 5 100 plain).
Example lemma3_is_false_applies := met (lemma3_is_false logs _ logs_ok steady_positive).
Example lemma3_counterexample_applies := met (lemma3_counterexample logs (1/10) 100 logs_ok plain).
Example lemma3_repaired_applies :=
  met (lemma3_repaired _ _ _ _ (1/2) shop_valid week_possible guess_ok guess_ok plain).
Example lemma6_applies :=
  met (lemma6 _ _ _ _ 1 (1/10) 20 true 50 plain plain plain flip_is_fair).
Example prop5_applies := met (prop5 3 10 8 _ plain plain toss_is_law).
Example table1_is_false_applies := met (table1_is_false _ shrinking_ok).
Example table1_counterexample_applies :=
  met (table1_counterexample 100 15 (1/100) _ plain plain toss_is_law).
Example prop6_counterexample_applies :=
  met (prop6_counterexample shrinking 0 (1/2) (1/2) 3 plain plain).
Example prop6_repaired_applies :=
  met (prop6_repaired _ 0 (1/2) (1/20) 2 shrinking_ok plain plain plain plain plain).
Example theorem1_corrected_examples_applies := met (theorem1_corrected_examples _ shrinking_ok).
Fact quiet_bursts_stationary prediction requests : members quiet_burst [1/2] prediction requests ->
  stationary (units (1/2) 1) 0 (1/20) requests.
Proof. intros (_ & k & ->). apply theorem1_corrected_examples_applies. Qed.
Example theorem1_corrected_applies :=
  met (proj2 (proj2 (theorem1_corrected _ (1/20) (proj1 bursts_assumed) plain)) _ _ 0
    (proj1 (proj2 theorem1_corrected_examples_applies)) plain quiet_bursts_stationary).
Example guard_earns_applies := met (proj2
  (guard_earns _ guess (1/2) (1/2) 1 1 (fun _ _ => 0%nat) 6 shop_valid plain plain plain plain)
  week (1/2) eq_refl week_possible plain week_splits_well).
Example guard_regret_applies := met (guard_regret _ _ guess (1/2) (1/20) _ (1/10) 100 2
  shop_valid either_is_law plain guess_ok plain).
Example guard_constants_are_of_order_root_T_applies :=
  met (guard_constants_are_of_order_root_T _ guess 100 2 shop_valid plain).
Fact best_sales_ok : non_negative shop [10; 5].
Proof. each_listed; computed. Qed.
Fact week_is_covered a : In a (concat week) -> beyond shop [10; 5] a <= 0.
Proof. intros I. each_listed; computed. Qed.
Definition takes_all := [(1/2, Expert [9; 9] (map (hd decline) week))].
Fact all_is_a_plan : In (map (hd decline) week) (plans week).
Proof. apply plans_spec. repeat (constructor; [simpl; tauto|]). constructor. Qed.
Fact takes_all_ok e : In e (outcomes takes_all) ->
  In (plan_by e) (plans week) /\ within shop (stock_of e) (plan_by e) = true.
Proof. intros [<-|[]]. split; [exact all_is_a_plan | reflexivity]. Qed.
Example shield_keeps_its_promise_applies := met (shield_keeps_its_promise _ _ takes_all _ _
  shop_valid best_sales_ok week_possible ltac:(repeat constructor; easy) plain all_is_a_plan
  takes_all_ok).
Example shield_earns_applies := met (proj2
  (shield_earns _ _ guess (3/4) (fun _ _ => 0%nat) 6 shop_valid best_sales_ok plain)
  week eq_refl week_possible week_is_covered).
Example blend_earns_applies :=
  met (proj2 (blend_earns _ _ toss 6 shop_valid best_sales_ok (proj2 toss_is_law) plain)
    week eq_refl week_possible week_is_covered).
Example rounding_earns_applies :=
  met (proj2 (rounding_earns _ toss 6 shop_valid (proj2 toss_is_law) plain)
    week eq_refl week_possible).
Example frontier_is_attained_applies := met (proj2
  (frontier_is_attained _ guess _ (1/2) (1/2) 6 shop_valid guess_ok plain plain)
  week eq_refl week_possible).
Example frontier_is_not_passed_applies :=
  met (frontier_is_not_passed 2 1 1 plain plain plain plain).
Example shading_earns_applies :=
  met (shading_earns _ _ guess guess (1/8) shop_valid week_possible plain).
Example shading_earns_the_maximum_applies :=
  met (shading_earns_the_maximum _ _ _ _ shrinking_ok bursts_assumed (Qeq_refl 1) bursts_qualify).
Example two_prices_earns_applies := met (two_prices_earns _ _ 1 1 (1/100) 0 (1/2)
  units_valid eq_refl late_possible plain plain plain plain
  (proj1 (observation1_counterexample 1))).
Example two_prices_meet_theorem1b_applies := met (two_prices_meet_theorem1b (units (1/2) 1) _ _ 0 1
  (proj1 bursts_assumed) eq_refl plain shrinking_ok (proj1 (proj2 bursts_assumed)) plain plain
  bursts_stationary).
