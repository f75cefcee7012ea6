(** Proposition 2 is not uniform in the law. Of T = 4k requests, each is worth 1 with probability
    1/T, and is otherwise worth 1/T. At price 0 the uncut run sells in the first two quarters, and
    the run cut in the middle sells in the first and third. If the second quarter has a request
    worth 1 and the first and third have none, the uncut run earns more than 1 and the cut run 1/2.
    That has probability q²(1 - q), where q = (1 - 1/T)^k lies between 3/4 and 4/5. *)
From BothWorlds Require Import SingleOffers.

Lemma bernoulli_bounds x (n : nat) : 0 <= x <= 1 ->
  1 - n * x <= (1 - x) ^ Z.of_nat n /\ (1 - x) ^ Z.of_nat n * (1 + n * x) <= 1.
Proof.
  intros X. induction n as [|n [Lower Upper]]; [rewrite rational_0; simpl; lra|].
  assert (Power : 0 <= (1 - x) ^ Z.of_nat n) by (apply Qpower_0_le; lra).
  assert (0 <= n * x) by (apply Qmult_le_0_compat; [apply rational_nonneg | lra]).
  assert (0 <= (n * x + x) * x) by nra.
  rewrite power_S, rational_S. split; nra.
Qed.

(* A lower bound on a mean, by conditioning on the first n draws. *)
Lemma expect_given_early {A} (P : law A) n m c weight f : is_law P ->
  (forall early, length early = n -> incl early (outcomes P) ->
     c * weight early <= expect P m (fun late => f (early ++ late))) ->
  c * expect P n weight <= expect P (n + m) f.
Proof. intros Law Given. rewrite expect_app, expect_scale. now apply expect_le. Qed.

Definition offer (request : menu) := sum request reward.
Definition has_rare := existsb (fun request => 1 <=? offer request).
Definition all_tiny (requests : list menu) := if has_rare requests then 0 else 1.

Section Quarters.
Variable k : nat.
Hypothesis k_positive : (0 < k)%nat.
Let T := (4 * k)%nat.
Let P := tiny_and_rare T.
Let tiny := 1 / T.

Lemma tiny_spec : k * tiny == 1 # 4 /\ 0 < tiny <= 1 # 4.
Proof.
  assert (K : 1 <= k) by now apply (rational_le 1).
  assert (k * tiny == 1 # 4) by (unfold tiny, T; to_rationals; field; lra).
  repeat split; nra.
Qed.

Lemma tiny_and_rare_arrives : is_arrival_law half_rate P.
Proof.
  pose proof tiny_spec. unfold P, tiny_and_rare. fold tiny. repeat split.
  - simpl. lra.
  - repeat constructor; cbn [fst]; lra.
  - repeat apply Forall_cons; try apply Forall_nil; apply possible_single; lra.
Qed.

Lemma drawn_cases request : In request (outcomes P) -> request = unit tiny \/ request = unit 1.
Proof. intros [<-|[<-|[]]]; auto. Qed.

Lemma offer_unit worth : offer (unit worth) == worth.
Proof. apply Qplus_0_r. Qed.

Lemma has_rare_tiny later : has_rare (unit tiny :: later) = has_rare later.
Proof.
  cbn [has_rare existsb]. pose proof tiny_spec. pose proof (offer_unit tiny).
  destruct (leb_spec 1 (offer (unit tiny))); [lra | reflexivity].
Qed.

(** * What the runs earn *)

Lemma haul_sold_out requests stock : incl requests (outcomes P) -> stock == 0 ->
  haul 0 stock requests == 0.
Proof.
  intros Drawn Empty. induction requests as [|r later IH]; [reflexivity|].
  apply incl_cons_inv in Drawn as [R Drawn].
  assert (exists worth, r = unit worth) as [worth ->] by (destruct (drawn_cases r R); eauto).
  change (unit worth :: later) with (repeat [Action worth [1]] 1 ++ later).
  rewrite haul_pass by lra. auto.
Qed.

Lemma haul_sells_early early late : incl (early ++ late) (outcomes P) ->
  haul 0 (length early) (early ++ late) == sum early offer.
Proof.
  induction early as [|r early IH]; intros Drawn; [now apply haul_sold_out|].
  apply incl_cons_inv in Drawn as [R Drawn]. pose proof tiny_spec.
  assert (exists worth, r = unit worth /\ 0 < worth) as (worth & -> & Worth).
  { destruct (drawn_cases r R); [exists tiny | exists 1]; now split. }
  change (_ ++ late) with (repeat [Action worth [1]] 1 ++ early ++ late).
  pose proof (rational_nonneg (length early)). cbn [length].
  rewrite haul_take, (haul_stock_eq _ _ _ (length early)) by arithmetic.
  rewrite (IH Drawn), sum_cons, offer_unit. arithmetic.
Qed.

Lemma GRD_sells_first_half early late : length early = length late ->
  incl early (outcomes P) -> incl late (outcomes P) ->
  GRD half_rate [0] (early ++ late) == sum early offer.
Proof.
  intros Halves Early Late. pose proof (incl_app Early Late) as Drawn.
  rewrite (GRD_units _ _ _ (length early)).
  - now apply haul_sells_early.
  - apply Forall_forall. intros r [->| ->]%Drawn%drawn_cases; constructor; [apply tiny_spec | easy].
  - rewrite app_length, <- Halves. arithmetic.
Qed.

Lemma total_offer requests : incl requests (outcomes P) ->
  if has_rare requests then 1 <= sum requests offer
  else sum requests offer == length requests * tiny.
Proof.
  pose proof tiny_spec. induction requests as [|r later IH]; intros Drawn.
  - symmetry. apply Qmult_0_l.
  - apply incl_cons_inv in Drawn as [[->| ->]%drawn_cases Later%IH].
    + rewrite has_rare_tiny. cbn [length].
      destruct (has_rare later); rewrite sum_cons, offer_unit; arithmetic.
    + change (has_rare (unit 1 :: later)) with true. rewrite sum_cons, offer_unit.
      pose proof (rational_nonneg (length later)). destruct (has_rare later); nra.
Qed.

Definition quarter (requests : list menu) := length requests = k /\ incl requests (outcomes P).

Lemma rare_second_quarter a b c d : quarter a -> quarter b -> quarter c -> quarter d ->
  has_rare a = false -> has_rare b = true -> has_rare c = false ->
  ~ stationary half_rate (1/2) (1/2) (a ++ b ++ c ++ d).
Proof.
  intros [La A] [Lb B] [Lc C] [Ld D] TinyA RareB TinyC Stationary.
  specialize (Stationary [0] (length (a ++ b) + 0)%nat). rewrite app_assoc in Stationary.
  unfold both_sides in Stationary.
  rewrite firstn_app_2, Nat.add_0_r, skipn_app, skipn_all, Nat.sub_diag in Stationary.
  cbn [firstn skipn app] in Stationary. rewrite app_nil_r in Stationary.
  rewrite !GRD_sells_first_half, sum_app in Stationary
    by (auto using incl_app; rewrite ?app_length; lia).
  apply total_offer in A, B, C. rewrite TinyA, La in A. rewrite RareB in B. rewrite TinyC, Lc in C.
  pose proof tiny_spec. eapply Qle_not_lt; [apply Stationary | arithmetic].
  - now apply each_single.
  - left. apply floor_whole. rewrite !app_length, La, Lb, Lc, Ld. arithmetic.
Qed.

(** * How often that happens *)

Lemma all_tiny_probability n : expect P n all_tiny == (1 - tiny) ^ Z.of_nat n.
Proof.
  pose proof (proj1 tiny_and_rare_arrives) as Law. induction n as [|n IH]; [reflexivity|].
  change (expect P (S n) all_tiny) with
    ((1 - tiny) * expect P n (fun later => all_tiny (unit tiny :: later)) +
     (tiny * expect P n (fun _ => 0) + 0)).
  rewrite (expect_eq P Law n _ all_tiny) by (intros; unfold all_tiny; now rewrite has_rare_tiny).
  rewrite (expect_const P Law), IH, power_S. lra.
Qed.

Lemma often_not_stationary (good : list menu -> bool) :
  (forall draws, length draws = T -> good draws = true -> stationary half_rate (1/2) (1/2) draws) ->
  let q := expect P k all_tiny in
  q * (1 - q) * q <= expect P T (fun draws => if good draws then 0 else 1).
Proof.
  intros Good q. pose proof (proj1 tiny_and_rare_arrives) as Law.
  assert (Rare : 1 - q == expect P k (fun l => 1 + -1 * all_tiny l)).
  { rewrite <- expect_add, <- expect_scale, (expect_const P Law). fold q. lra. }
  replace T with (k + (k + (k + k)))%nat by (unfold T; lia).
  apply expect_given_early; [exact Law|]. intros a La A.
  setoid_replace (q * (1 - q) * all_tiny a) with (all_tiny a * q * (1 - q)) by ring.
  rewrite Rare. apply expect_given_early; [exact Law|]. intros b Lb B.
  rewrite Qmult_comm, Qmult_assoc. apply expect_given_early; [exact Law|]. intros c Lc C.
  rewrite <- (expect_const P Law k) at 1. apply (expect_le P Law). intros d Ld D.
  unfold all_tiny. destruct (good _) eqn:Stationary, (has_rare a) eqn:RareA,
    (has_rare b) eqn:RareB, (has_rare c) eqn:RareC; try lra.
  destruct (rare_second_quarter a b c d); try easy.
  apply Good; [rewrite !app_length; unfold T; lia | exact Stationary].
Qed.

Lemma not_likely_stationary : ~ with_probability P T (19/20) (stationary half_rate (1/2) (1/2)).
Proof.
  intros (good & Bad%often_not_stationary & Likely).
  pose proof (proj1 tiny_and_rare_arrives) as Law.
  assert (Total : expect P T (fun draws => if good draws then 1 else 0) +
                  expect P T (fun draws => if good draws then 0 else 1) == 1).
  { rewrite expect_add, <- (expect_const P Law T 1) at 1.
    apply (expect_eq P Law). intros draws _ _. now destruct (good draws). }
  cbv zeta in Bad. set (q := expect P k all_tiny) in Bad.
  assert (Range : 3 # 4 <= q <= 4 # 5).
  { destruct tiny_spec as [Quarter Tiny]. unfold q. rewrite all_tiny_probability.
    destruct (bernoulli_bounds tiny k) as [Lower Upper]; [lra|]. rewrite Quarter in *. lra. }
  assert (1 # 10 <= q * (1 - q) * q) by (clear - Range; assert (1 # 2 <= q * q) by nra; nra).
  arithmetic.
Qed.
End Quarters.

Theorem prop2_is_not_uniform : forall k : nat, (0 < k)%nat ->
  let s := units (1/2) 1 in let T := (4 * k)%nat in
  is_arrival_law s (tiny_and_rare T) /\
  ~ with_probability (tiny_and_rare T) T (19/20) (stationary s (1/2) (1/2)).
Proof. intros k K. split; [now apply tiny_and_rare_arrives | now apply not_likely_stationary]. Qed.
