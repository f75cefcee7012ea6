(** Proposition 3: mirror descent on i.i.d. and on adversarial requests.

    While every action fits, a period's reward plus prices · gradient is the dual function of its
    request. That is at least a period's share of OPT on average, and at least 1/α* of any reward.
    The terms prices · gradient are paid from a reserve, which starts at [descent_cost]. Once
    resource j runs low, the bound against the rival that prices only j shows that the reserve still
    holds [top] for each period to come. *)
From BothWorlds Require Export Descent Lemma1.

Lemma expect_sum {A} (P : law A) f T : is_law P -> expect P T (fun l => sum l f) == T * mean P f.
Proof.
  intros L. induction T; cbn [expect]; [rewrite sum_nil, rational_0; lra|].
  transitivity (mean P (fun x => f x + T * mean P f)).
  - apply mean_eq. intros x _.
    rewrite <- IHT, <- (expect_const P L T (f x)), expect_add. reflexivity.
  - rewrite <- mean_add, mean_const, rational_S by auto. lra.
Qed.

Section Prop3.
Variable s : setting.
Hypothesis V : valid s.

Lemma rate_pos j : In j (resources s) -> 0 < rate s @ j.
Proof. apply V. Qed.

Lemma top_reward_nonneg : 0 <= top_reward s.
Proof. apply V. Qed.

(** * One period *)

Definition period_dual (prices : vector) (request : menu) :=
  maximum request (margin s prices) + dot s prices (rate s).
(* Every possible action fits. *)
Definition ample (stock : vector) := fits s (Action 0 (largest_use s)) stock.

Lemma period_dual_le request prices stock : possible s request -> ample stock = true ->
  let p := decide s request prices stock in
  period_dual prices request <= reward (taken p) + dot s prices (gradient s p).
Proof.
  intros F A p. destruct (decide_spec s request prices stock) as (_ & N & Best). fold p in N, Best.
  assert (M : maximum request (margin s prices) <= margin s prices (taken p)).
  { apply maximum_le; [exact N|]. intros b I. apply Best, fits_spec; [exact I|]. intros j J.
    apply Qle_trans with (largest_use s @ j); [now apply (F b I)|].
    apply fits_spec in A. now apply A. }
  assert (dot s prices (gradient s p) == dot s prices (rate s) - dot s prices (use (taken p))).
  { unfold dot. termwise j J. rewrite gradient_at by auto. lra. }
  unfold period_dual. unfold margin at 2 in M. lra.
Qed.

Lemma descent_earns_nonneg step requests : Forall (possible s) requests ->
  forall prices stock, 0 <= earned (mirror_descent s prices step stock requests).
Proof.
  induction 1 as [|r later F _ IH]; intros; [apply Qle_refl|].
  apply (Qplus_le_compat 0 _ 0); [|apply IH]. apply (possible_bounds s r _ V F), decide_in.
Qed.

(** * The reserve *)

Section Reserve.
Variables step top : Q.
Hypotheses (step_pos : 0 < step) (top_nonneg : 0 <= top).

Definition rival (i : nat) := entries s (fun j => if (i =? j)%nat then top / rate s @ j else 0).
Definition last_action_cost :=
  maximum (resources s) (fun j => top * largest_use s @ j / rate s @ j).
(* How far the stock is behind an even pace, valued at the rival's prices. *)
Definition arrears (i : nat) (stock : vector) (n : nat) :=
  sum (resources s) (fun j => rival i @ j * (rate s @ j * n - stock@j)).
Definition covers (reserve : Q) (prices stock : vector) (n : nat) :=
  forall i, (i <= length (rate s))%nat ->
    last_action_cost + regret_bound s step (rival i) prices n + arrears i stock n <= reserve.

Lemma rival_nonneg i : non_negative s (rival i).
Proof.
  intros j J. unfold rival. rewrite entries_at by auto. destruct (i =? j)%nat; [|lra].
  apply Qle_shift_div_l; [now apply rate_pos | lra].
Qed.

Lemma covers_start start requests :
  covers (descent_cost s start step (length requests) top) start (budget s requests)
         (length requests).
Proof.
  intros i I. unfold arrears. rewrite sum_zero by (intros; rewrite budget_at by auto; lra).
  unfold descent_cost, regret_bound, last_action_cost. rewrite Qplus_0_r, Qplus_assoc.
  apply Qplus_le_l, Qplus_le_r, Qmult_le_compat_r; [|apply Qinv_le_0_compat; lra].
  apply (maximum_ge _ (fun i => distance s (rival i) start)), in_seq. lia.
Qed.

Lemma covers_step reserve request prices stock n : possible s request ->
  covers reserve prices stock (S n) -> let p := decide s request prices stock in
  covers (reserve - dot s prices (gradient s p)) (next_prices s step p) (remaining_after p) n.
Proof.
  intros F C p i I. specialize (C i I).
  pose proof (descent_step s V step step_pos _ request prices stock n (rival_nonneg i) F) as D.
  fold p in D. cbv zeta in D. rewrite dot_minus in D.
  assert (arrears i (remaining_after p) n + dot s (rival i) (gradient s p)
          == arrears i stock (S n)).
  { unfold arrears, dot. termwise j J. unfold p.
    rewrite gradient_at, decide_remaining, rational_S by auto. lra. }
  lra.
Qed.

Lemma covers_nonneg reserve prices stock n : covers reserve prices stock n -> 0 <= reserve.
Proof.
  intros C. specialize (C _ (Nat.le_refl _)). unfold arrears in C. rewrite sum_zero in C.
  - pose proof (regret_bound_nonneg s step step_pos (rival (length (rate s))) prices n).
    assert (0 <= last_action_cost) by apply maximum_nonneg. lra.
  - intros j J. unfold rival. rewrite entries_at by auto. apply in_seq in J.
    destruct (Nat.eqb_spec (length (rate s)) j); [lia | lra].
Qed.

Lemma covers_the_rest reserve prices stock n :
  covers reserve prices stock n -> ample stock = false -> n * top <= reserve.
Proof.
  intros C A. apply fits_false in A as (i & I & Low). cbn [use] in Low.
  specialize (C i ltac:(apply in_seq in I; lia)). pose proof (rate_pos i I) as R.
  assert (arrears i stock n == n * top - top * stock@i / rate s @ i).
  { rewrite <- (sum_single (resources s) i (fun j => n * top - top * stock@j / rate s @ j))
      by (apply seq_NoDup || exact I).
    unfold arrears, rival. termwise j J. rewrite entries_at by auto.
    destruct (Nat.eqb_spec i j) as [<-|]; [field|]; lra. }
  assert (top * stock@i / rate s @ i <= last_action_cost).
  { eapply Qle_trans; [|apply maximum_ge, I].
    apply Qmult_le_compat_r; [nra | apply Qinv_le_0_compat; lra]. }
  pose proof (regret_bound_nonneg s step step_pos (rival i) prices n). lra.
Qed.

(* Mirror descent earns any worth of the requests that the dual bounds at all prices. *)
Lemma descent_earns_worth (worth : action -> Q) requests plan :
  (forall request a, possible s request -> In a (decline :: request) -> worth a <= top /\
     forall prices, non_negative s prices -> worth a <= period_dual prices request) ->
  is_plan requests plan -> Forall (possible s) requests ->
  forall reserve prices stock, non_negative s prices ->
    covers reserve prices stock (length requests) ->
    sum plan worth - reserve <= earned (mirror_descent s prices step stock requests).
Proof.
  intros W.
  assert (Top : forall l plan, is_plan l plan -> Forall (possible s) l ->
    sum plan worth <= length l * top).
  { induction 1 as [|r a l others I _ IH]; intros F; [simpl; rewrite rational_0; lra|].
    destruct (W r a (Forall_inv F) I). specialize (IH (Forall_inv_tail F)).
    cbn [length]. rewrite sum_cons, rational_S. lra. }
  induction 1 as [|r a later plan I P IH]; intros F reserve prices stock N C.
  { apply covers_nonneg in C. simpl. lra. }
  destruct (ample stock) eqn:A.
  - inversion_clear F as [|? ? Fr Fl].
    specialize (IH Fl _ _ _ (next_prices_nonneg _ _ _) (covers_step _ _ _ _ _ Fr C)).
    pose proof (period_dual_le r prices stock Fr A) as D. cbv zeta in D.
    pose proof (proj2 (W r a Fr I) prices N).
    unfold earned in *. cbn [mirror_descent]. rewrite !sum_cons. lra.
  - pose proof (covers_the_rest _ _ _ _ C A).
    pose proof (Top (r :: later) (a :: plan) ltac:(now constructor) F).
    pose proof (descent_earns_nonneg step _ F prices stock). unfold menu in *. lra.
Qed.

(* The same on average, for a worth that the mean of the dual bounds. *)
Lemma descent_earns_on_average P worth : is_arrival_law s P -> worth <= top ->
  (forall prices, non_negative s prices -> worth <= mean P (period_dual prices)) ->
  forall (n : nat) reserve prices stock, non_negative s prices -> covers reserve prices stock n ->
    n * worth - reserve <= expect P n (fun l => earned (mirror_descent s prices step stock l)).
Proof.
  intros [L F] Top W. induction n as [|n IH]; intros reserve prices stock N C.
  { apply covers_nonneg in C. simpl. rewrite rational_0. lra. }
  destruct (ample stock) eqn:A.
  - apply Qle_trans with (mean P (fun r => period_dual prices r + (n * worth - reserve))).
    { rewrite <- mean_add, mean_const, rational_S by auto. specialize (W prices N). lra. }
    apply (mean_le P L). intros r I. pose proof (proj1 (Forall_forall _ _) F r I) as Fr.
    specialize (IH _ _ _ (next_prices_nonneg _ _ _) (covers_step _ _ _ _ _ Fr C)).
    pose proof (period_dual_le r prices stock Fr A) as D. cbv zeta in D.
    set (p := decide s r prices stock) in *.
    set (rest := mirror_descent s (next_prices s step p) step (remaining_after p)) in *.
    apply Qle_trans with (expect P n (fun l => reward (taken p) + earned (rest l)));
      [|apply Qle_refl].
    rewrite <- expect_add, expect_const by auto. lra.
  - apply Qle_trans with 0.
    + pose proof (covers_the_rest _ _ _ _ C A). pose proof (rational_nonneg (S n)). nra.
    + rewrite <- (expect_const P L (S n) 0). apply (expect_le P L). intros l _ I.
      apply descent_earns_nonneg, (incl_Forall I F).
Qed.
End Reserve.

(** * The dual bounds both benchmarks *)

Lemma alpha_star_ge_1 : 1 <= alpha_star s.
Proof. apply Q.le_max_l. Qed.

Lemma largest_use_le_alpha_star j :
  In j (resources s) -> largest_use s @ j <= alpha_star s * rate s @ j.
Proof.
  intros J. pose proof (rate_pos j J).
  setoid_replace (largest_use s @ j) with (largest_use s @ j / rate s @ j * rate s @ j)
    by (field; lra).
  apply Qmult_le_compat_r; [|lra]. apply Q.max_le_iff. right.
  now apply (maximum_ge _ (fun j => largest_use s @ j / rate s @ j)).
Qed.

Lemma share_below_period_dual prices request a :
  non_negative s prices -> possible s request -> In a (decline :: request) ->
  reward a / alpha_star s <= period_dual prices request.
Proof.
  intros N F I. pose proof alpha_star_ge_1. apply Qle_shift_div_r; [lra|].
  assert (dot s prices (use a) <= alpha_star s * dot s prices (rate s)).
  { unfold dot. termwise j J. destruct (proj2 (possible_bounds s request a V F I) j J).
    pose proof (largest_use_le_alpha_star j J). specialize (N j J). cbv beta in N. nra. }
  pose proof (best_margin_ge s prices request a I) as M. unfold margin at 1 in M.
  pose proof (maximum_nonneg request (margin s prices)). unfold period_dual. nra.
Qed.

Lemma dual_is_sum prices requests : dual s prices requests == sum requests (period_dual prices).
Proof.
  unfold dual, period_dual. rewrite <- sum_add, sum_const. apply Qplus_inj_l.
  unfold dot. termwise j J. rewrite budget_at by auto. unfold menu. lra.
Qed.

Lemma expected_optimum_le P T prices : is_law P -> non_negative s prices ->
  expect P T (optimum s) <= T * mean P (period_dual prices).
Proof.
  intros L N. rewrite <- expect_sum by auto. apply (expect_le P L). intros l _ _.
  rewrite <- dual_is_sum. now apply lemma1.
Qed.

Lemma period_dual_at_zero request : possible s request -> period_dual [] request <= top_reward s.
Proof.
  assert (Z : forall v, dot s [] v == 0) by (intros; apply sum_zero; intros []; simpl; lra).
  intros F. unfold period_dual. rewrite Z, Qplus_0_r. apply maximum_le; [apply V|].
  intros a I. unfold margin. rewrite Z. destruct (F a I). lra.
Qed.
End Prop3.

Theorem prop3a s P start step T :
  valid s -> is_arrival_law s P -> non_negative s start -> 0 < step ->
  regret s P T (MDA s start step) <= descent_cost s start step T (top_reward s).
Proof.
  intros V A N Step. pose proof A as [L F]. pose proof (top_reward_nonneg s V) as Top.
  set (stock := budget s (repeat [] T)).
  pose proof (covers_start s step (top_reward s) Step start (repeat [] T)) as C.
  fold stock in C. rewrite repeat_length in C.
  destruct (Nat.eq_0_gt_0_cases T) as [->|Pos].
  { apply covers_nonneg in C; [|exact Step]. eapply Qle_trans; [|exact C].
    unfold regret, optimum. simpl. destruct (within _ _ _); easy. }
  apply rational_lt in Pos. rewrite rational_0 in Pos. set (worth := expect P T (optimum s) / T).
  assert (W : forall prices, non_negative s prices -> worth <= mean P (period_dual s prices)).
  { intros. apply Qle_shift_div_r; [exact Pos|]. rewrite Qmult_comm.
    now apply expected_optimum_le. }
  assert (worth <= top_reward s).
  { eapply Qle_trans; [apply (W []); now intros []|]. rewrite <- (mean_const P L (top_reward s)).
    apply (mean_le P L). intros r I. now apply period_dual_at_zero, (proj1 (Forall_forall _ _) F). }
  apply (descent_earns_on_average s V step _ Step Top P worth) in C; auto.
  assert (regret s P T (MDA s start step) +
    expect P T (fun l => earned (mirror_descent s start step stock l)) == T * worth).
  { unfold regret, worth. rewrite Qmult_div_r, expect_add by lra. apply (expect_eq P L).
    intros l E _. unfold MDA, stock, budget. rewrite repeat_length, E. lra. }
  lra.
Qed.

Theorem prop3b s requests start step :
  valid s -> Forall (possible s) requests -> non_negative s start -> 0 < step ->
  optimum s requests / alpha_star s - MDA s start step requests
  <= descent_cost s start step (length requests) (top_reward s / alpha_star s).
Proof.
  intros V F N Step. pose proof (alpha_star_ge_1 s). pose proof (top_reward_nonneg s V).
  set (top := top_reward s / alpha_star s).
  assert (Top : 0 <= top) by (apply Qle_shift_div_l; lra).
  pose proof (covers_start s step top Step start requests) as C.
  set (cost := descent_cost _ _ _ _ _) in *.
  enough (optimum s requests / alpha_star s <= MDA s start step requests + cost) by lra.
  apply Qle_shift_div_r; [lra|]. apply optimum_le.
  { apply Qmult_le_0_compat; [|lra]. apply covers_nonneg in C; [|exact Step].
    apply (Qplus_le_compat 0 _ 0); [now apply descent_earns_nonneg | exact C]. }
  intros plan [P _].
  setoid_replace (sum plan reward) with (sum plan (fun a => reward a / alpha_star s) * alpha_star s)
    by (rewrite Qmult_comm; termwise a I; field; lra).
  apply Qmult_le_compat_r; [|lra].
  apply (descent_earns_worth s V step top Step Top (fun a => reward a / alpha_star s) _ plan) in C;
    auto; [unfold MDA; lra|].
  intros r a Fr I. split; [|intros; now apply share_below_period_dual].
  apply Qmult_le_compat_r; [now apply (possible_bounds s r) | apply Qinv_le_0_compat; lra].
Qed.

Theorem descent_cost_is_of_order_root_T s start top (T : nat) : (0 < T)%nat ->
  descent_cost s start (1 / root T) T top <= root T * descent_cost s start 1 1 top.
Proof.
  intros Pos. destruct (Nat.sqrt_up_spec T Pos) as [_ Square]. fold (root T) in Square.
  assert (R : 1 <= root T) by (apply (rational_le 1); nia).
  apply rational_le in Square. rewrite rational_mul in Square.
  assert (Steps : T / root T <= root T) by (apply Qle_shift_div_r; lra).
  unfold descent_cost. set (C := maximum (resources s) _). set (D := maximum _ _).
  assert (0 <= C) by apply maximum_nonneg. pose proof (gradient_bound_nonneg s).
  apply Qle_trans with (C + root T * D * (1#2) + T / root T * gradient_bound s * (1#2)).
  { apply Qle_lteq. right. field. lra. }
  apply Qle_trans with (root T * (C + D * (1#2) + gradient_bound s * (1#2))); [nra|].
  apply Qle_lteq. right. change (rational 1) with 1. field.
Qed.
