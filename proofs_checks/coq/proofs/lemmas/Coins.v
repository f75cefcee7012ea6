(** The sum of n fair signs is of order √n, from above and from below. Its second and fourth moments
    give the mean of any even quartic in it. Chebyshev's and the Paley-Zygmund inequality put such a
    quartic under the function to be bounded, and symmetry shares the tail between its two sides. *)
From BothWorlds Require Export Sums.

Section FairCoin.
Context {A : Type} (tails heads : A) (sign : A -> Q).
Hypotheses (sign_tails : sign tails == -1) (sign_heads : sign heads == 1).

Definition fair : law A := [(1/2, tails); (1/2, heads)].
Definition tosses (n : nat) (draws : list A) := length draws = n /\ incl draws (outcomes fair).

Lemma fair_is_law : is_law fair.
Proof. split; [reflexivity | now repeat constructor]. Qed.

Lemma first_toss n f : expect fair (S n) f ==
  (1#2) * (expect fair n (fun l => f (tails :: l)) + expect fair n (fun l => f (heads :: l))).
Proof. cbn [expect]. unfold mean, fair at 1. cbn [sum fold_right fst snd]. field. Qed.

Lemma expect_quartic (a b c : Q) (n : nat) : forall start f,
  (forall l, let x := start + sum l sign in f l == a + b * x ^ 2 + c * x ^ 4) ->
  expect fair n f ==
  a + b * (start ^ 2 + n) + c * (start ^ 4 + 6 * start ^ 2 * n + 3 * n * n - 2 * n).
Proof.
  induction n as [|n IH]; intros start f F; cbv zeta in F.
  - cbn [expect]. rewrite F, sum_nil, rational_0. ring.
  - rewrite first_toss, (IH (start - 1)), (IH (start + 1)), rational_S.
    + ring.
    + intros l. cbv zeta. rewrite F, sum_cons, sign_heads. ring.
    + intros l. cbv zeta. rewrite F, sum_cons, sign_tails. ring.
Qed.

Lemma expect_mirror n : forall f g,
  (forall l l', sum l sign == - sum l' sign -> f l == g l') -> expect fair n f == expect fair n g.
Proof.
  induction n as [|n IH]; intros f g H; [now apply H|].
  rewrite !first_toss, Qplus_comm. apply Qmult_comp; [reflexivity|].
  apply Qplus_comp; apply IH; intros l l' E; apply H; rewrite !sum_cons; lra.
Qed.

Lemma expect_at_least n c f : (forall l, tosses n l -> c <= f l) -> c <= expect fair n f.
Proof.
  intros H. rewrite <- (expect_const fair fair_is_law n c).
  apply (expect_le fair fair_is_law). intros l L I. now apply H.
Qed.

(* Chebyshev: with probability 1/2 the sum is within √(2n) of 0. *)
Lemma often_near (n : nat) c f : (forall l, tosses n l -> 0 <= f l) ->
  (forall l, tosses n l -> sum l sign ^ 2 <= 2 * n -> c <= f l) -> (1#2) * c <= expect fair n f.
Proof.
  intros N H. pose proof (expect_at_least n 0 f N) as E0.
  destruct (Qlt_le_dec 0 c) as [C|C]; [|lra].
  destruct (Nat.eq_0_gt_0_cases n) as [->|Pos].
  { enough (c <= f []) by (simpl; lra). now apply H. }
  apply rational_lt in Pos. rewrite rational_0 in Pos.
  assert (B : expect fair n (fun l => c * (2 * n - sum l sign ^ 2)) <= 2 * n * expect fair n f).
  { rewrite expect_scale. apply (expect_le fair fair_is_law). intros l L I.
    specialize (N l (conj L I)). specialize (H l (conj L I)). rewrite square in *.
    destruct (Qlt_le_dec (2 * n) (sum l sign * sum l sign)) as [F|F]; [|apply H in F]; nra. }
  rewrite (expect_quartic (2 * c * n) (- c) 0 n 0) in B by (intros l; cbv zeta; ring).
  rewrite square in B. nra.
Qed.

Definition far (n : nat) (x : Q) := 0 <= x /\ n <= 2 * x ^ 2. (* x is at least √(n/2) *)
Definition one_if_far (n : nat) (x : Q) := if (0 <=? x) && (n <=? 2 * x ^ 2) then 1 else 0.

Lemma one_if_far_cases n x :
  (far n x /\ one_if_far n x = 1) \/ ((x < 0 \/ 2 * x ^ 2 < n) /\ one_if_far n x = 0).
Proof. unfold far, one_if_far. destruct (leb_spec 0 x), (leb_spec n (2 * x ^ 2)); auto. Qed.

Lemma far_sides_agree n : expect fair n (fun l => one_if_far n (- sum l sign)) ==
  expect fair n (fun l => one_if_far n (sum l sign)).
Proof.
  apply expect_mirror. intros l l' E. unfold one_if_far. now rewrite E, Qopp_involutive.
Qed.

(* Paley-Zygmund. In the square y of the sum, the parabola below is negative up to y = n/2. *)
Lemma far_probability (n : nat) :
  0 < n -> 1#18 <= expect fair n (fun l => one_if_far n (sum l sign)).
Proof.
  intros Pos. set (top := (81#4) * n * n).
  assert (B : expect fair n (fun l => top - (sum l sign ^ 2 - 5 * n) ^ 2) <=
    top * expect fair n (fun l => one_if_far n (sum l sign) + one_if_far n (- sum l sign))).
  { rewrite expect_scale. apply (expect_le fair fair_is_law). intros l _ _.
    generalize (sum l sign). intros x. pose proof (Qsqr_nonneg (x ^ 2 - 5 * n)) as Sq.
    assert (0 <= top) by (unfold top; nra).
    destruct (one_if_far_cases n x) as [[_ ->]|[U ->]],
      (one_if_far_cases n (- x)) as [[_ ->]|[D ->]]; try lra.
    rewrite !square in *. assert (2 * (x * x) < n) by lra. unfold top. nra. }
  rewrite (expect_quartic (top - 25 * n * n) (10 * n) (-1) n 0) in B by (intros l; cbv zeta; ring).
  rewrite <- expect_add, far_sides_agree in B. change (0 ^ 4) with 0 in B. rewrite square in B.
  apply (Qmult_le_l _ _ top); unfold top in *; nra.
Qed.

(* With probability 1/18 the sum is far above 0, and with the same it is far below. *)
Lemma often_far (n : nat) up down f : (forall l, tosses n l -> 0 <= f l) ->
  (forall l, tosses n l -> far n (sum l sign) -> up <= f l) ->
  (forall l, tosses n l -> far n (- sum l sign) -> down <= f l) ->
  (1#18) * (up + down) <= expect fair n f.
Proof.
  intros N U D. destruct (Nat.eq_0_gt_0_cases n) as [->|Pos].
  { assert (0 <= f [] /\ up <= f [] /\ down <= f []); [|simpl; lra].
    repeat split; [apply N | apply U | apply D]; easy. }
  apply rational_lt in Pos. rewrite rational_0 in Pos.
  pose proof (max_cases up 0) as MU. pose proof (max_cases down 0) as MD.
  assert (B : expect fair n (fun l => Qmax up 0 * one_if_far n (sum l sign) +
                                      Qmax down 0 * one_if_far n (- sum l sign))
              <= expect fair n f).
  { apply (expect_le fair fair_is_law). intros l L I.
    specialize (N l (conj L I)). specialize (U l (conj L I)). specialize (D l (conj L I)).
    destruct (one_if_far_cases n (sum l sign)) as [[Above ->]|[_ ->]],
      (one_if_far_cases n (- sum l sign)) as [[Below ->]|[_ ->]].
    - destruct Above as [? Above], Below. rewrite square in Above. nra.
    - apply U in Above. lra.
    - apply D in Below. lra.
    - lra. }
  rewrite <- expect_add, <- !expect_scale, far_sides_agree in B.
  pose proof (far_probability n Pos).
  assert (0 <= Qmax up 0 + Qmax down 0 /\ up + down <= Qmax up 0 + Qmax down 0) by lra.
  clear MU MD. nra.
Qed.
End FairCoin.
