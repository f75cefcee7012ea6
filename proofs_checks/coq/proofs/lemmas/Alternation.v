(** Requests worth 1, with ρ = 1/2 and a first price of 1.

    Each acceptance lifts the price to 1 + step/2, and the refusal that follows brings it back to 1.
    So mirror descent takes every other request, whatever its step. SA does the same: its price is
    never more than step/2 from the start, which is too little for its tuning to change the step. *)
From BothWorlds Require Export Assumed Online.

Notation ones := (repeat (unit 1)).

(** * The setting *)

Lemma only_resource : In O (resources half_rate).
Proof. now left. Qed.

Lemma one_nonneg : non_negative half_rate [1].
Proof. now apply each_single. Qed.

Lemma one_possible : possible half_rate (unit 1).
Proof. now apply possible_single. Qed.

Lemma idle_possible s : possible s idle.
Proof. intros a []. Qed.

Lemma half_rate_dot u v : dot half_rate u v == u@0 * v@0.
Proof. apply Qplus_0_r. Qed.

Lemma margin_of_one prices : margin half_rate prices (Action 1 [1]) == 1 - prices@0.
Proof. unfold margin. rewrite half_rate_dot. cbn [reward use nth]. lra. Qed.

Lemma demand_ones (n : nat) : demand reward (ones n) == n.
Proof. rewrite demand_repeat. apply Qmult_1_r. Qed.

(* No plan earns more than the budget, if each unit is worth 1. *)
Lemma optimum_within_budget requests : Forall (possible half_rate) requests ->
  optimum half_rate requests <= (1#2) * length requests.
Proof.
  intros F. rewrite <- half_rate_budget.
  apply optimum_le; [apply (budget_nonneg _ _ half_rate_valid), only_resource|].
  intros plan [P W]. apply (Qle_trans _ (sum plan (fun a => use a @ 0))); [|apply W, only_resource].
  clear W. induction P as [|r a later plan I _ IH]; [easy|].
  inversion_clear F as [|? ? Possible F']. apply Qplus_le_compat; [|now apply IH].
  destruct I as [<-|I]; [easy|]. destruct (Possible a I) as ([_ Top] & Use & Least).
  apply each_single in Use. change (1 <= Qmax (Qabs (use a @ 0)) 0) in Least.
  rewrite Qabs_pos, Q.max_l in Least by apply Use. exact (Qle_trans _ _ _ Top Least).
Qed.

(* At the price 1, greedy takes ones until less than a unit is left. *)
Lemma greedy_takes_ones (n : nat) later stock path :
  run half_rate (eq [1]) stock (ones n ++ later) path ->
  exists (m : nat) left rest, run half_rate (eq [1]) left later rest /\
    earned path == m + earned rest /\ left@0 == stock@0 - m /\ 0 <= left@0 /\
    m <= n /\ (m == n \/ left@0 < 1).
Proof.
  intros R. apply run_phase in R; [|easy | apply one_nonneg].
  destruct R as (m & left & rest & R & [E U] & Few & _ & All). exists m, left, rest.
  destruct (U O only_resource) as [Left _]. cbn [reward use nth] in E, Left.
  repeat split; [exact R | lra | lra | apply (run_nonneg _ _ _ _ _ R), only_resource | exact Few |].
  destruct All as [|(j & [<-|[]] & Short)]; [now intros ? <- | now left | now right].
Qed.

(** * Mirror descent *)

Section OnePeriod.
Variables (step : Q) (prices stock : vector).
Let p := decide half_rate (unit 1) prices stock.

Lemma one_is_taken : 0 < step -> prices@0 == 1 -> 1 <= stock@0 ->
  taken p = Action 1 [1] /\ remaining_after p @ 0 == stock@0 - 1 /\
  next_prices half_rate step p @ 0 == 1 + step / 2.
Proof.
  intros Step Price Stock. assert (T : taken p = Action 1 [1]).
  { unfold p, unit. rewrite decide_single, margin_of_one, Price by easy.
    now rewrite (proj2 (fits_spec _ _ _)) by now apply each_single. }
  unfold p. rewrite next_prices_at, decide_remaining by apply only_resource.
  fold p. rewrite T. cbn [p prices_of decide rate units use nth].
  repeat split. rewrite Q.max_l; arithmetic.
Qed.

Lemma one_is_refused : 1 < prices@0 \/ stock@0 < 1 ->
  taken p = decline /\ remaining_after p @ 0 == stock@0 /\
  (prices@0 == 1 + step / 2 -> next_prices half_rate step p @ 0 == 1).
Proof.
  intros H. assert (T : taken p = decline).
  { destruct (decide_spec half_rate (unit 1) prices stock) as ([D|[[A|[]] F]] & M & _); [exact D|].
    rewrite <- A in F, M. rewrite margin_of_one in M. apply fits_spec, each_single in F.
    cbn [use nth] in F. lra. }
  unfold p. rewrite next_prices_at, decide_remaining by apply only_resource.
  fold p. rewrite T. cbn [p prices_of decide rate units use nth decline].
  repeat split; [lra|]. intros Price. rewrite Q.max_l; arithmetic.
Qed.
End OnePeriod.

Section Descent.
Variable step : Q.
Hypothesis positive_step : 0 < step.

Lemma every_other_one later (n : nat) : forall prices stock, non_negative half_rate stock ->
  let reward_on_ones :=
    earned (mirror_descent half_rate prices step stock (ones n ++ later)) - demand reward later in
  (prices@0 == 1 -> reward_on_ones <= (n + 1) / 2) /\
  (prices@0 == 1 + step / 2 \/ stock@0 < 1 -> reward_on_ones <= n / 2).
Proof.
  induction n as [|n IH]; intros prices stock N; cbn [repeat app mirror_descent].
  { pose proof (run_within_demand _ _ _ _ _ (mirror_descent_run _ step later prices _ N)).
    split; intros; arithmetic. }
  rewrite earned_cons. set (p := decide _ _ prices stock).
  destruct (IH (next_prices half_rate step p) _ (decide_nonneg _ (unit 1) prices _ N))
    as [Low High].
  fold p in Low, High. pose proof (one_is_refused step prices stock) as Refused. fold p in Refused.
  destruct (Qlt_le_dec (stock@0) 1) as [Empty|Enough].
  - destruct Refused as (-> & Left & _); [now right|]. cbn [reward decline].
    split; intros _; arithmetic.
  - split; [intros Price | intros [Price|Empty]; [|lra]].
    + destruct (one_is_taken step prices stock) as (T & _ & Next); trivial. fold p in T, Next.
      rewrite T. specialize (High (or_introl Next)). cbn [reward]. arithmetic.
    + destruct Refused as (-> & _ & Next); [left; arithmetic|].
      specialize (Low (Next Price)). cbn [reward decline]. arithmetic.
Qed.

Lemma descent_takes_half (n : nat) later stock : non_negative half_rate stock ->
  earned (mirror_descent half_rate [1] step stock (ones n ++ later))
  <= (n + 1) / 2 + demand reward later.
Proof. intros N. pose proof (proj1 (every_other_one later n [1] stock N) (Qeq_refl 1)). lra. Qed.

Definition alternating (prices : vector) := prices@0 == 1 \/ prices@0 == 1 + step / 2.

Lemma prices_alternate (n : nat) : forall prices stock, alternating prices -> n <= stock@0 ->
  forall p, In p (mirror_descent half_rate prices step stock (ones n)) -> alternating (prices_of p).
Proof.
  induction n as [|n IH]; intros prices stock A Stock p; [easy|].
  cbn [repeat mirror_descent]. intros [<-|I]; [exact A|].
  rewrite rational_S in Stock. pose proof (rational_nonneg n). destruct A as [Price|Price].
  - destruct (one_is_taken step prices stock) as (_ & Left & Next); [trivial | trivial | lra |].
    apply IH in I; [exact I | now right | lra].
  - destruct (one_is_refused step prices stock) as (_ & Left & Next); [left; arithmetic|].
    apply IH in I; [exact I | left; auto | lra].
Qed.

(** * SA *)

Lemma replay_stays_close (n : nat) stock : n <= stock@0 ->
  fst (replay half_rate [1] stock (ones n) step) <= step / 2.
Proof.
  intros Stock. apply maximum_le; [arithmetic|]. intros p I.
  apply prices_alternate in I; [|now left | exact Stock].
  unfold l1_norm. change (resources half_rate) with [O].
  rewrite sum_cons, sum_nil, Qplus_0_r, minus_at by apply only_resource.
  apply Qabs_Qle_condition. cbn [nth]. destruct I; arithmetic.
Qed.
End Descent.

Lemma replay_nonneg s prediction stock requests step :
  let result := replay s prediction stock requests step in 0 <= fst result /\ 0 <= snd result.
Proof. split; [apply maximum_nonneg|]. apply sum_nonneg. intros. rewrite square. nra. Qed.

(* If θ is below the step at both ends of the range, then so is ψ, and the search ends at once. *)
Lemma bisection_keeps_low (replay : Q -> Q * Q) low k alpha beta :
  0 < low -> 0 <= alpha -> 1 <= beta ->
  (forall step, 0 < step -> 0 <= fst (replay step) < step /\ 0 <= snd (replay step)) ->
  root_finding_bisection replay low k alpha beta = Some low.
Proof.
  intros Low Alpha Beta H.
  assert (Above : forall step, 0 < step ->
    (let (theta, phi) := replay step in step ^ 2 * (alpha * phi + beta) <=? theta ^ 2) = false).
  { intros step Step. specialize (H step Step). destruct (replay step) as [theta phi].
    cbn [fst snd] in H. rewrite !square. apply not_true_is_false. rewrite Qle_bool_iff.
    assert (theta * theta < step * step) by nra.
    assert (Scale : 1 <= alpha * phi + beta) by nra.
    apply (Qmult_le_l _ _ (step * step)) in Scale; [lra | now apply Qmult_lt_0_compat]. }
  unfold root_finding_bisection. rewrite !Above; trivial.
  now apply Qmult_lt_0_compat, Qpower_0_lt.
Qed.

Lemma firstn_repeat {A} (x : A) n : forall t, firstn t (repeat x n) = repeat x (Nat.min t n).
Proof. induction n; intros [|t]; simpl; congruence. Qed.

Section Tuning.
Variables (log_term : nat -> nat -> Q) (step : Q).
Hypotheses (log_nonneg : forall T t, 0 <= log_term T t) (positive_step : 0 < step).

Lemma tuning_keeps_the_step larger stock T (t : nat) : t <= 4 * stock@0 ->
  tune_step half_rate log_term (2%nat :: larger) [1] stock T (ones t) step = step.
Proof.
  intros Stock. cbn [tune_step]. destruct (_ =? _)%nat; [reflexivity|].
  rewrite firstn_repeat, repeat_length. set (n := Nat.min _ t). set (c := _ + log_term T t).
  assert (C : 4 <= c) by (specialize (log_nonneg T t); unfold c; arithmetic).
  rewrite bisection_keeps_low; [reflexivity | exact positive_step | rewrite square; lra | |].
  - set (reach := maximum _ _ + _). assert (Reach : 0 + 1/2 <= reach).
    { apply Qplus_le_compat; [apply maximum_nonneg | easy]. }
    assert (1 <= 32 * c * reach) by (to_rationals; nra).
    rewrite square. generalize dependent (32 * c * reach). intros. nra.
  - intros trial Trial. destruct (replay_nonneg half_rate [1] stock (ones n) trial).
    assert (Quarter : (4 * n <= t)%nat) by (pose proof (Nat.mul_div_le t (2 * 2)); lia).
    apply rational_le in Quarter.
    assert (Enough : n <= stock@0) by (revert Quarter; arithmetic).
    pose proof (replay_stays_close trial Trial n stock Enough). repeat split; arithmetic.
Qed.

Lemma SA_on_ones (n : nat) stock : n <= 4 * stock@0 ->
  stochastic_arrival half_rate log_term [1] step stock (ones n) =
  mirror_descent half_rate [1] step stock (ones n).
Proof.
  intros Stock.
  set (tune := tune_step half_rate log_term [2; 4; 8]%nat [1] stock (length (ones n))).
  enough (H : forall future t prices left, (t + future <= n)%nat ->
    tuned_descent half_rate tune (ones t) prices step left (ones future) =
    mirror_descent half_rate prices step left (ones future)) by now apply (H n O).
  induction future as [|future IH]; intros t prices left L; [reflexivity|].
  cbn [repeat tuned_descent mirror_descent]. rewrite <- repeat_cons.
  change (unit 1 :: ones t) with (ones (S t)).
  replace (tune (ones (S t)) step) with step; [now rewrite IH by lia|].
  symmetry. apply tuning_keeps_the_step, (Qle_trans _ n); [apply rational_le; lia | exact Stock].
Qed.
End Tuning.
