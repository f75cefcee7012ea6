(** The repairs of Lemma 5 and Proposition 8: with few close calls, AA earns what greedy earns.

    AA's steps add up to ε, so its prices stay in a box around the prediction. We widen that box to
    hold greedy's prices, and compare the two runs as in TwoRuns.v. *)
From BothWorlds Require Export TwoRuns.

Lemma descent_is_follow s step requests : forall prices stock,
  let path := mirror_descent s prices step stock requests in
  path = follow s (map prices_of path) stock requests.
Proof.
  induction requests as [|r later IH]; intros; [reflexivity|].
  unfold path. cbn [mirror_descent map follow]. rewrite decide_prices. f_equal. apply IH.
Qed.

(* In one period a price falls by at most step ρ, and rises by at most step max{ḡ - ρ, 0}. *)
Lemma descent_stays_in_box s low high step requests :
  valid s -> 0 <= step -> Forall (possible s) requests ->
  forall prices stock, non_negative s prices ->
    each s (fun j => low@j <= Qmax (prices@j - step * length requests * rate s @ j) 0 /\
      prices@j + step * length requests * Qmax (largest_use s @ j - rate s @ j) 0 <= high@j) ->
    priced s low high requests (map prices_of (mirror_descent s prices step stock requests)).
Proof.
  intros V Step. induction 1 as [|r later F _ IH]; intros prices stock N Room; [constructor|].
  set (p := decide s r prices stock).
  enough (Next : each s (fun j => low@j <= prices@j <= high@j /\ 0 <= next_prices s step p @ j /\
    low@j <= Qmax (next_prices s step p @ j - step * length later * rate s @ j) 0 /\
    next_prices s step p @ j + step * length later * Qmax (largest_use s @ j - rate s @ j) 0
    <= high@j)).
  { constructor; [|apply IH]; intros j J; now apply Next. }
  intros j J. destruct (Room j J) as [Low High]. specialize (N j J). cbv beta in N.
  destruct (proj2 (possible_bounds s r (taken p) V F (decide_in _ _ _ _)) j J).
  assert (0 < rate s @ j) by now apply V.
  pose proof (Q.le_max_l (largest_use s @ j - rate s @ j) 0).
  pose proof (Q.le_max_r (largest_use s @ j - rate s @ j) 0).
  set (rise := Qmax (largest_use s @ j - rate s @ j) 0) in *.
  assert (Moved : prices@j - step * rate s @ j <= next_prices s step p @ j <= prices@j + step * rise
    /\ 0 <= next_prices s step p @ j).
  { rewrite next_prices_at by auto. change (prices_of p) with prices.
    destruct (max_cases (prices@j - step * (rate s @ j - use (taken p) @ j)) 0) as [[? ->]|[? ->]];
      repeat split; nra. }
  cbn [length] in Low, High. rewrite rational_S in Low, High.
  pose proof (rational_nonneg (length later)).
  assert (0 <= step * (length later + 1) * rate s @ j) by (repeat apply Qmult_le_0_compat; lra).
  assert (0 <= step * (length later + 1) * rise) by (repeat apply Qmult_le_0_compat; lra).
  rewrite Q.max_le_iff in *. lra.
Qed.

Theorem lemma5_repaired s requests prediction prices epsilon least :
  valid s -> Forall (possible s) requests -> non_negative s prediction -> non_negative s prices ->
  0 <= epsilon -> 0 < least ->
  (forall a, In a (concat requests) -> each s (fun j => use a @ j == 0 \/ least <= use a @ j)) ->
  Qabs (GRD s prices requests - AA s prediction epsilon requests)
  <= close_call_cost s prediction prices epsilon least requests.
Proof.
  intros V F N _ E L Least. unfold GRD, greedy, AA, adversarial_arrival, close_call_cost.
  rewrite descent_is_follow. apply runs_in_one_box; auto using budget_nonneg.
  - clear F Least. induction requests; constructor; [|assumption].
    intros j J. rewrite !entries_at by auto. split; [apply Q.le_min_r | apply Q.le_max_r].
  - destruct requests as [|r later] eqn:R; [constructor|].
    assert (T : rational 0 < length requests) by (apply rational_lt; rewrite R; simpl; lia).
    rewrite <- R in *. rewrite rational_0 in T.
    apply descent_stays_in_box; auto; [apply Qle_shift_div_l; lra|].
    intros j J. rewrite !entries_at, (Qmult_comm (epsilon / _)), Qmult_div_r by (auto; lra).
    split; [apply Q.le_min_l | apply Q.le_max_l].
Qed.

Theorem prop8_repaired s requests prediction prices epsilon least :
  valid s -> Forall (possible s) requests -> non_negative s prediction ->
  perfect s prices requests -> 0 <= epsilon -> 0 < least ->
  (forall a, In a (concat requests) -> each s (fun j => use a @ j == 0 \/ least <= use a @ j)) ->
  optimum s requests - AA s prediction epsilon requests
  <= close_call_cost s prediction prices epsilon least requests + perfect_dual_constant s.
Proof.
  intros V F N [N' Perfect] E L Least.
  pose proof (lemma5_repaired s requests prediction prices epsilon least V F N N' E L Least) as H.
  apply Qabs_Qle_condition in H. lra.
Qed.
