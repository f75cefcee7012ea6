(** Two ways to meet the paper's assumptions with one resource. A faint prediction error meets
    Assumption 1. Assumption 2 is met if the resource lasts to the final period at any prices, as
    it does when the budget is odd and all earlier uses are even. *)
From BothWorlds Require Export Surplus.

Lemma Forall_repeat {A} (P : A -> Prop) x n : P x -> Forall P (repeat x n).
Proof. induction n; simpl; auto. Qed.

(** * Assumption 1 *)

Definition faint (epsilon : nat -> Q) (T : nat) := Qmin (epsilon T) 1 / (T + 4).

Lemma faint_bounds epsilon T : is_epsilon epsilon -> 0 < faint epsilon T <= 1/4.
Proof.
  intros [P _]. specialize (P T). pose proof (rational_nonneg T).
  pose proof (min_cases (epsilon T) 1). change (1/4) with (1#4).
  split; [apply Qlt_shift_div_l | apply Qle_shift_div_r]; lra.
Qed.

Lemma faint_meets_assumption1 s epsilon (cases : class) : is_epsilon epsilon ->
  (forall prediction requests error, cases prediction requests ->
     faint epsilon (length requests) < error -> accurate s error prediction requests) ->
  assumption1 s epsilon cases.
Proof.
  intros [P _] H c C. destruct (for_large_above (1 / c)) as [T0 Large].
  exists T0. intros T L prediction requests Case E. apply H; [exact Case|]. rewrite E.
  specialize (Large T L). specialize (P T). cbv beta in Large.
  assert (1 / c * c == 1) by (field; lra). assert (1 < c * (T + 4)) by nra.
  pose proof (rational_nonneg T). pose proof (Q.le_min_l (epsilon T) 1).
  apply Qlt_shift_div_r; nra.
Qed.

(** * Assumption 2 *)

Definition even_uses (request : menu) := forall a, In a request -> exists k : nat, used a == 2 * k.

Lemma even_uses_single worth size (k : nat) : size == 2 * k -> even_uses [Action worth [size]].
Proof. intros E a [<-|[]]. now exists k. Qed.

Section OneResource.
Variables rho top largest : Q.
Let s := Setting [rho] top [largest] 1.

Definition lasts (stock : vector) (requests : list menu) :=
  forall prices, length prices = length requests ->
    depletion_time s 0 (follow s prices stock requests) = length requests.

Lemma lasting_meets_assumption2 (cases : class) :
  (forall prediction requests, cases prediction requests -> lasts (budget s requests) requests) ->
  assumption2 s cases.
Proof.
  intros H. exists 1. split; [easy|]. intros c C. exists O.
  intros T _ prediction requests Case _ prices L _. apply each_single. unfold greedy.
  rewrite !(H _ _ Case) by auto using repeat_length.
  pose proof (rational_nonneg (length requests)). apply Qabs_Qle_condition. nra.
Qed.

Lemma lasts_one_period stock request : lasts stock [request].
Proof.
  intros [|now [|]] L; try discriminate. cbn [follow depletion_time]. now destruct (_ <=? _).
Qed.

Lemma lasts_cons stock request later :
  (forall a left, a = decline \/ In a request /\ used a <= stock@0 -> left@0 == stock@0 - used a ->
     1 <= left@0 /\ lasts left later) ->
  lasts stock (request :: later).
Proof.
  intros H [|now next] L; [discriminate|]. cbn [follow depletion_time length].
  set (p := decide s request now stock).
  destruct (H (taken p) (remaining_after p)) as [Left Later].
  - destruct (decide_spec s request now stock) as ([D|[I F]] & _); [now left | right].
    split; [exact I|]. now apply fits_spec, each_single in F.
  - apply decide_remaining. now left.
  - apply Qle_bool_iff in Left. change (least_use s) with 1. rewrite Left, Later; auto.
Qed.

Lemma odd_unit_lasts early final : Forall even_uses early ->
  forall stock (k : nat), stock@0 == 2 * k + 1 -> lasts stock (early ++ [final]).
Proof.
  induction 1 as [|request early Even _ IH]; intros stock k Odd; [apply lasts_one_period|].
  apply lasts_cons. intros a left Taken E.
  assert (exists i : nat, left@0 == 2 * i + 1) as [i Odd'].
  { destruct Taken as [->|[I F]]; [exists k; change (used decline) with 0 in E; lra|].
    destruct (Even a I) as [i U]. exists (k - i)%nat. rewrite rational_sub; [lra|].
    apply Nat.lt_succ_r, rational_lt. rewrite rational_S. lra. }
  pose proof (rational_nonneg i). split; [lra | now apply (IH _ i)].
Qed.

Lemma ample_stock_lasts a (n : nat) : 1 <= rho -> used a <= rho ->
  forall stock, rho * n <= stock@0 -> lasts stock (repeat [a] n).
Proof.
  intros R U. induction n as [|[|n] IH]; intros stock Ample;
    [now intros [|] | apply lasts_one_period |].
  apply lasts_cons. intros b left Taken E.
  assert (used b <= rho) by (destruct Taken as [->|[[<-|[]] _]]; [change (0 <= rho)|]; lra).
  rewrite !rational_S in Ample. pose proof (rational_nonneg n).
  split; [nra|]. apply IH. rewrite rational_S. lra.
Qed.
End OneResource.
