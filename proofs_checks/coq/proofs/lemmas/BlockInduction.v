(** Induction over the blocks of the Main Algorithm, when they all have the same length.

    What is unspent after i blocks is their budget less what they spent. A property of the path so
    far must survive a block of SA if the test is passed, and give the goal if it is failed. *)
From BothWorlds Require Export PhaseRuns Online.

Lemma run_unspent s allowed stock requests path : run s allowed stock requests path -> path <> [] ->
  non_negative s (unspent path) /\ each s (fun j => unspent path @ j == stock@j - spent j path).
Proof.
  induction 1 as [|stock r later prices path _ _ R IH]; [easy|]. intros _.
  pose proof (decide_remaining s r prices stock) as Left. cbv zeta in Left.
  set (p := decide s r prices stock) in *. destruct path as [|q path].
  - split; [exact (run_nonneg _ _ _ _ _ R)|]. intros j J.
    change (remaining_after p @ j == stock@j - (use (taken p) @ j + 0)). rewrite (Left j J). lra.
  - destruct IH as [N U]; [easy|]. split; [exact N|]. intros j J.
    change (unspent (p :: q :: path)) with (unspent (q :: path)).
    rewrite (U j J), (Left j J), (spent_cons j p). lra.
Qed.

Lemma run_length s allowed stock requests path :
  run s allowed stock requests path -> length path = length requests.
Proof. induction 1; simpl; auto. Qed.

Lemma stochastic_arrival_run s log_term prediction step stock requests : non_negative s stock ->
  run s any_prices stock requests (stochastic_arrival s log_term prediction step stock requests).
Proof.
  enough (H : forall tune seen prices step stock, non_negative s stock ->
    run s any_prices stock requests (tuned_descent s tune seen prices step stock requests))
    by apply H.
  induction requests as [|r later IH]; intros tune seen prices tuned left N; [now apply run_nil|].
  apply run_cons; [exact N | exact I | now apply IH, decide_nonneg].
Qed.

Section Blocks.
Variables (s : setting) (log_term : nat -> nat -> Q) (prediction : vector).
Variables (delta allowance first_step epsilon : Q) (requests : list menu) (count n : nat).
Hypothesis V : valid s.
Hypothesis whole_blocks : length requests = (count * n)%nat.
Hypothesis block_length : Nat.max 1 (floor (delta * length requests)) = n.

Definition left_over (t : nat) (path : list period) (left : vector) :=
  non_negative s left /\ each s (fun j => left@j == rate s @ j * t - spent j path).

Lemma left_over_app t path block more : left_over t path (unspent path) -> more <> [] ->
  run s any_prices (plus s (unspent path) (budget s block)) block more ->
  left_over (length block + t) (path ++ more) (unspent (path ++ more)).
Proof.
  intros [_ Before] More R. rewrite unspent_app by exact More.
  destruct (run_unspent _ _ _ _ _ R More) as [N After]. split; [exact N|]. intros j J.
  rewrite (After j J), plus_at, budget_at, (Before j J), spent_app by exact J. arithmetic.
Qed.

Variables (invariant : nat -> list period -> Prop) (goal : list period -> Prop).

Lemma block_induction : invariant O [] ->
  (forall i path left, (i < count)%nat -> invariant i path -> left_over (i * n) path left ->
    let behind := optimum s (firstn (i * n) requests) - earned path in
    let rest := skipn (i * n) requests in
    let block := firstn n rest in
    (behind <= allowance -> invariant (S i) (path ++
       stochastic_arrival s log_term prediction first_step (plus s left (budget s block)) block)) /\
    (allowance < behind -> goal (path ++
       adversarial_arrival s prediction epsilon (length requests)
                           (plus s left (budget s rest)) rest))) ->
  (forall path, invariant count path -> goal path) ->
  goal (main_algorithm s log_term prediction delta allowance first_step epsilon
                       (optimum s) requests).
Proof.
  intros Start Step Finish. assert (Positive : (0 < n)%nat) by lia.
  enough (H : forall fuel i path, (i <= count <= i + fuel)%nat -> length path = (i * n)%nat ->
    invariant i path -> left_over (i * n) path (unspent path) ->
    goal (main_loop s log_term prediction delta allowance first_step epsilon
                    (length requests) requests fuel path)).
  { apply (H (length requests) O []); [nia | reflexivity | exact Start |].
    split; intros [|j] _; cbn [unspent map last nth spent sum fold_right]; arithmetic. }
  induction fuel as [|fuel IH]; intros i path Range Length Holds Left.
  { apply Finish. now replace count with i by lia. }
  cbn [main_loop]. rewrite Length, block_length.
  pose proof (skipn_length (i * n) requests) as Rest. rewrite whole_blocks in Rest.
  destruct (skipn (i * n) requests) as [|r later] eqn:E.
  { apply Finish. now replace count with i by (simpl in Rest; nia). }
  assert (Early : (i < count)%nat) by (simpl in Rest; nia). rewrite <- E in *.
  destruct (Step i path _ Early Holds Left) as [Passed Failed].
  destruct (leb_spec (optimum s (firstn (i * n) requests) - earned path) allowance); [|auto].
  set (block := firstn n _) in *.
  assert (Block : length block = n) by (apply firstn_length_le; nia).
  pose proof (stochastic_arrival_run s log_term prediction first_step _ block
                (refill_nonneg s V _ block (proj1 Left))) as R.
  pose proof (run_length _ _ _ _ _ R) as More.
  apply (IH (S i)); [lia | rewrite app_length; lia | auto |].
  replace (S i * n)%nat with (length block + i * n)%nat by lia.
  apply left_over_app; trivial. intros Empty. rewrite Empty in More. simpl in More. lia.
Qed.
End Blocks.
