(** Lemma 4 is false. At the prediction the two actions tie, greedy takes the better one and earns
    OPT, and α* is 1. Whatever AA does in a period, its second price falls faster than its first. So
    from the second period on it takes the action that is worth half as much. *)
From BothWorlds Require Export Lemma5.

Notation better := (Action 1 [1; 0]).
Notation worse := (Action (1/2) [0; 1]).

Lemma uneven_valid : valid uneven_rates.
Proof. repeat split; try apply each_pair; easy. Qed.

Lemma two_resources_length T : length (two_resources T) = T.
Proof. apply repeat_length. Qed.

Lemma two_resources_budget (T : nat) : let stock := budget uneven_rates (two_resources T) in
  stock@0 == T /\ stock@1 == 3 * T.
Proof.
  cbv zeta. rewrite !budget_at, two_resources_length by (simpl; auto).
  cbn [rate uneven_rates nth]. lra.
Qed.

(** * The prediction is perfect *)

Lemma greedy_takes_the_better (n : nat) : forall stock, n <= stock@0 -> 0 <= stock@1 ->
  earned (greedy uneven_rates [1; 1/2] stock (two_resources n)) == n.
Proof.
  unfold two_resources. induction n as [|n IH]; intros stock First Second; [reflexivity|].
  rewrite rational_S in *. pose proof (rational_nonneg n).
  assert (T : taken (decide uneven_rates [better; worse] [1; 1/2] stock) = better).
  { unfold decide. cbn [taken fold_left].
    rewrite (proj2 (fits_spec _ better stock)) by (apply each_pair; cbn [use nth]; lra).
    now destruct (fits _ worse stock). }
  cbn [repeat]. rewrite greedy_cons. cbv zeta.
  rewrite earned_cons, IH; rewrite ?decide_remaining, T by (simpl; auto); cbn [reward use nth]; lra.
Qed.

Lemma two_resources_GRD (T : nat) : GRD uneven_rates [1; 1/2] (two_resources T) == T.
Proof.
  destruct (two_resources_budget T). pose proof (rational_nonneg T).
  apply greedy_takes_the_better; lra.
Qed.

Lemma two_resources_optimum (T : nat) : optimum uneven_rates (two_resources T) == T.
Proof.
  apply Qle_antisym.
  - apply (Qle_trans _ _ _ (optimum_within_demand _ _)).
    unfold two_resources. rewrite demand_repeat. change (maximum _ _) with 1. lra.
  - rewrite <- two_resources_GRD. apply GRD_le_optimum, uneven_valid.
Qed.

Lemma two_resources_assumed epsilon :
  is_epsilon epsilon -> assumed uneven_rates epsilon (members two_resources [1; 1/2]).
Proof.
  intros E. apply assumed_members; auto using uneven_valid.
  - intros T. apply Forall_repeat.
    intros a [<-|[<-|[]]]; (split; [|split; [apply each_pair|]]); easy.
  - intros T. apply perfect_if_optimal; [apply uneven_valid | now apply each_pair |].
    rewrite two_resources_GRD, two_resources_optimum. lra.
  - apply (assumption2_if_late _ _ _ 1). intros T. rewrite two_resources_length.
    destruct T as [|T]; [lia|]. intros _. exists (two_resources T), (two_resources 1).
    split; [apply repeat_cons|]. split; [reflexivity|]. pose proof (rational_nonneg T).
    apply each_pair. unfold two_resources. rewrite !demand_repeat.
    change (maximum _ _) with 1. cbn [least_use rate uneven_rates nth]. split; arithmetic.
Qed.

(** * AA *)

(* By how much the worse action's margin exceeds the better one's. *)
Definition lead (prices : vector) := prices@0 - prices@1 - 1/2.

(* For n more periods the second price stays above 0, and the second resource lasts. *)
Definition lasts (step n : Q) (prices stock : vector) :=
  3 * step * n <= prices@1 <= 1/2 /\ n <= stock@1 /\ non_negative uneven_rates stock.

Lemma lead_grows step (n : nat) prices stock : 0 < step -> lasts step (S n) prices stock ->
  let p := decide uneven_rates [better; worse] prices stock in
  let next := next_prices uneven_rates step p in
  reward (taken p) <= 1 /\ lead prices < lead next /\ lasts step n next (remaining_after p).
Proof.
  intros Step (Price & Stock & N) p next. rewrite rational_S in Price, Stock.
  assert (0 <= step * n) by (pose proof (rational_nonneg n); nra).
  assert (First : prices@0 - step * (1 - use (taken p) @ 0) <= next@0).
  { unfold next. rewrite next_prices_at by (simpl; auto). apply Q.le_max_l. }
  assert (Second : next@1 == Qmax (prices@1 - step * (3 - use (taken p) @ 1)) 0).
  { apply next_prices_at. simpl. auto. }
  assert (Left : remaining_after p @ 1 == stock@1 - use (taken p) @ 1).
  { apply decide_remaining. simpl. auto. }
  pose proof (decide_nonneg _ [better; worse] prices _ N) as N'. fold p in N'.
  pose proof (decide_in uneven_rates [better; worse] prices stock) as Taken. fold p in Taken.
  unfold lead, lasts. clearbody next p.
  destruct Taken as [T|[T|[T|[]]]]; rewrite <- T in *; cbn [reward use nth decline] in *;
    rewrite Q.max_l in Second by lra; repeat split; trivial; arithmetic.
Qed.

Lemma worse_is_preferred prices stock : 0 < lead prices -> non_negative uneven_rates stock ->
  1 <= stock@1 -> reward (taken (decide uneven_rates [better; worse] prices stock)) <= 1/2.
Proof.
  intros Lead N Stock. pose proof (decide_spec uneven_rates [better; worse] prices stock) as Best.
  destruct Best as (_ & _ & Best).
  destruct (decide_in uneven_rates [better; worse] prices stock) as [T|[T|[T|[]]]];
    rewrite <- T in *; [discriminate | exfalso | apply Qle_refl].
  assert (M : margin uneven_rates prices worse <= margin uneven_rates prices better).
  { apply Best; [simpl; auto|]. apply fits_spec, each_pair. split; [apply N; now left | easy]. }
  unfold lead in Lead. unfold margin, dot in M. simpl in M. arithmetic.
Qed.

Lemma descent_takes_the_worse step (n : nat) : 0 < step ->
  forall prices stock, 0 < lead prices -> lasts step n prices stock ->
  earned (mirror_descent uneven_rates prices step stock (two_resources n)) <= n / 2.
Proof.
  intros Step. unfold two_resources. induction n as [|n IH]; intros prices stock Lead L; [easy|].
  destruct (lead_grows step n prices stock Step L) as (_ & Grows & L').
  apply IH in L'; [|lra]. destruct L as (_ & Stock & N).
  assert (Enough : 1 <= stock@1) by (pose proof (rational_nonneg n); revert Stock; arithmetic).
  pose proof (worse_is_preferred prices stock Lead N Enough).
  cbn [repeat mirror_descent]. rewrite earned_cons. arithmetic.
Qed.

Lemma two_resources_AA epsilon (T : nat) : 0 < epsilon -> epsilon <= 1/8 ->
  AA uneven_rates [1; 1/2] epsilon (two_resources T) <= (T + 1) / 2.
Proof.
  intros E Small. destruct T as [|n]; [easy|].
  unfold AA, adversarial_arrival. rewrite two_resources_length.
  assert (Long : 0 < S n) by (apply (rational_lt 0); lia).
  assert (Step : 0 < epsilon / S n) by (apply Qlt_shift_div_l; lra).
  assert (Total : S n * (epsilon / S n) == epsilon) by (apply Qmult_div_r; lra).
  set (step := epsilon / S n) in *. destruct (two_resources_budget (S n)) as [_ Stock].
  pose proof (budget_nonneg _ (two_resources (S n)) uneven_valid) as N.
  set (stock := budget _ _) in *. clearbody step stock.
  destruct (lead_grows step n [1; 1/2] stock Step) as (First & Lead & L).
  { rewrite rational_S in *. repeat split; trivial; cbn [nth]; arithmetic. }
  assert (Tie : lead [1; 1/2] == 0) by reflexivity. rewrite Tie in Lead.
  apply (descent_takes_the_worse step n Step _ _ Lead) in L.
  unfold two_resources in *. cbn [repeat mirror_descent]. rewrite earned_cons. arithmetic.
Qed.

Lemma two_resources_target (T : nat) :
  optimum uneven_rates (two_resources T) / alpha_star uneven_rates == T.
Proof. rewrite two_resources_optimum. apply Qmult_1_r. Qed.

Theorem lemma4_counterexample : forall epsilon, is_epsilon epsilon ->
  assumed uneven_rates epsilon (members two_resources [1; 1/2]) /\
  forall T : nat, epsilon T <= 1/8 ->
    optimum uneven_rates (two_resources T) / alpha_star uneven_rates == T /\
    AA uneven_rates [1; 1/2] (epsilon T) (two_resources T) <= (T + 1) / 2.
Proof.
  intros epsilon E. split; [now apply two_resources_assumed|]. intros T Small.
  split; [apply two_resources_target | now apply two_resources_AA; [apply E|]].
Qed.

Theorem lemma4_is_false : forall epsilon, is_epsilon epsilon ->
  ~ aa_earns (fun s _ requests => optimum s requests / alpha_star s) epsilon.
Proof.
  intros epsilon E H. specialize (H _ _ (two_resources_assumed epsilon E)). revert H.
  apply (members_fall_short _ _ _ _ (1/4)); [easy | intros; now rewrite two_resources_length |].
  destruct (for_large_and _ _ (proj2 E (1/8) eq_refl) (for_large_above 2)) as [T0 Large].
  exists T0. intros T L k. rewrite two_resources_length. intros ->.
  destruct (Large T L) as [Small Long]. rewrite two_resources_target.
  pose proof (two_resources_AA _ T (proj1 E T) Small). arithmetic.
Qed.
