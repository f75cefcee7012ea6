(** GRD with one resource, when no request offers a choice of actions. It takes an action exactly
    when it fits and is worth its price, so its reward can be computed phase by phase. *)
From BothWorlds Require Export Surplus.

Inductive single_offer : menu -> Prop :=
| no_offer : single_offer idle
| one_offer worth size : 0 < worth -> single_offer [Action worth [size]].

(* What GRD earns from a given stock. *)
Fixpoint haul (price stock : Q) (requests : list menu) : Q :=
  match requests with
  | [] => 0
  | [] :: later => haul price stock later
  | (a :: _) :: later =>
      if (used a <=? stock) && (0 <=? gain price a)
      then reward a + haul price (stock - used a) later else haul price stock later
  end.

Lemma haul_stock_eq price requests :
  forall x y, x == y -> haul price x requests == haul price y requests.
Proof.
  induction requests as [|[|a others] later IH]; intros x y E; cbn [haul]; [easy | auto |].
  rewrite (Qleb_comp _ _ (Qeq_refl (used a)) _ _ E). destruct (_ && _); [|auto].
  apply Qplus_inj_l, IH. lra.
Qed.

Section OneResource.
Variables rho top largest least : Q.
Let s := Setting [rho] top [largest] least.

Lemma greedy_is_haul prices requests : Forall single_offer requests ->
  forall stock, earned (greedy s prices stock requests) == haul (prices@0) (stock@0) requests.
Proof.
  induction 1 as [|request later Offer _ IH]; intros stock; [reflexivity|].
  rewrite greedy_cons. unfold earned in *. cbv zeta. rewrite sum_cons, IH.
  rewrite (haul_stock_eq _ _ _ _ (decide_remaining s request prices stock O (or_introl eq_refl))).
  assert (Declined : 0 + haul (prices@0) (stock@0 - 0) later == haul (prices@0) (stock@0) later).
  { rewrite Qplus_0_l. apply haul_stock_eq. lra. }
  destruct Offer as [|worth size W]; [exact Declined|].
  rewrite decide_single by exact W. unfold s.
  rewrite fits_single, (Qleb_comp _ _ (Qeq_refl 0) _ _ (margin_single _ _ _ _ _ _)).
  cbn [haul]. now destruct (_ && _).
Qed.

Lemma GRD_is_haul prices requests : Forall single_offer requests ->
  GRD s prices requests == haul (prices@0) (rho * length requests) requests.
Proof.
  intros F. unfold GRD. rewrite greedy_is_haul by exact F. apply haul_stock_eq, budget_single.
Qed.
End OneResource.

Lemma haul_nonneg price requests :
  Forall single_offer requests -> forall stock, 0 <= haul price stock requests.
Proof.
  induction 1 as [|request later [|worth size W] _ IH]; intros stock; [easy | apply IH |].
  cbn [haul reward]. destruct (_ && _); [|apply IH].
  apply (Qplus_le_compat 0 _ 0); [lra | apply IH].
Qed.

Lemma haul_le_surplus price bound requests : 0 <= bound ->
  forall stock, 0 <= stock -> haul price stock requests <= surplus bound requests + bound * stock.
Proof.
  intros B. induction requests as [|request later IH]; intros stock N; [simpl; nra|].
  unfold demand in *. rewrite sum_cons. pose proof (maximum_nonneg request (gain bound)).
  pose proof (IH stock N). destruct request as [|a others]; cbn [haul]; [lra|].
  destruct (leb_spec (used a) stock), (0 <=? gain price a); cbn [andb]; try lra.
  pose proof (maximum_ge (a :: others) (gain bound) a (or_introl eq_refl)) as G.
  unfold gain at 1 in G. specialize (IH (stock - used a)). lra.
Qed.

(** * One phase *)

Lemma haul_idle price stock n later :
  haul price stock (repeat idle n ++ later) = haul price stock later.
Proof. now induction n. Qed.

Lemma haul_pass price stock worth size n later : worth < price * size \/ stock < size ->
  haul price stock (repeat [Action worth [size]] n ++ later) = haul price stock later.
Proof.
  intros H. induction n; [reflexivity|].
  cbn [repeat app haul]. unfold gain, used. cbn [use reward nth].
  destruct (leb_spec size stock), (leb_spec 0 (worth - price * size)); easy || lra.
Qed.

Lemma haul_take price worth size (n : nat) later : forall stock,
  price * size <= worth -> 0 <= size -> n * size <= stock ->
  haul price stock (repeat [Action worth [size]] n ++ later) ==
  n * worth + haul price (stock - n * size) later.
Proof.
  induction n as [|n IH]; intros stock G N F.
  - rewrite rational_0, (haul_stock_eq _ _ (stock - 0 * size) stock) by lra. simpl. lra.
  - pose proof (rational_S n) as E. pose proof (rational_nonneg n).
    cbn [repeat app haul]. unfold gain, used. cbn [use reward nth].
    destruct (leb_spec size stock); [|nra]. destruct (leb_spec 0 (worth - price * size)); [|lra].
    cbn [andb]. rewrite IH, (haul_stock_eq _ _ _ (stock - S n * size)); nra.
Qed.

(** * Phases of requests for one unit, with a whole number of units in stock *)

Definition sold (price worth : Q) (n count : nat) := if price <=? worth then Nat.min n count else O.

Lemma haul_units price worth n (count : nat) later : let m := sold price worth n count in
  haul price count (repeat (unit worth) n ++ later) ==
  m * worth + haul price (count - m)%nat later.
Proof.
  unfold sold, unit. destruct (leb_spec price worth); cbv zeta.
  - set (m := Nat.min n count). assert (Few : m <= count) by (apply rational_le; lia).
    replace n with (m + (n - m))%nat at 1 by lia. rewrite repeat_app, <- app_assoc.
    rewrite haul_take, (haul_stock_eq _ _ _ (count - m)%nat) by (rewrite ?rational_sub by lia; lra).
    assert (n - m = 0 \/ count - m = 0)%nat as [->| ->] by lia; [reflexivity|].
    rewrite haul_pass by now right. reflexivity.
  - rewrite haul_pass, Nat.sub_0_r by lra. arithmetic.
Qed.

Lemma GRD_units rho top prices (count : nat) requests :
  Forall single_offer requests -> rho * length requests == count ->
  GRD (units rho top) prices requests == haul (prices@0) count requests.
Proof. intros F E. unfold units. rewrite GRD_is_haul by exact F. now apply haul_stock_eq. Qed.
