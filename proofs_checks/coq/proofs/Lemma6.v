(** Lemma 6. The product of the factors 1 + ε(x - y)/c is a supermartingale, and the inverse of a
    factor is at most 1 - ε gain/c. With z = ε level/c, the chance of crossing within n steps is
    then at most (1 - z/n)^n, by induction: one step is the inequality of arithmetic and geometric
    means. These powers rise strictly with n, which makes the bound strict. *)
From BothWorlds Require Import Sums.

(* The tangent at a to the (n + 1)-th power, taken at m. *)
Definition tangent (n : nat) (a m : Q) := a ^ Z.of_nat n * ((n + 1) * m - n * a).

Lemma tangent_S n a m :
  tangent (S n) a m + (n + 1) * a ^ Z.of_nat n * ((m - a) * (m - a)) == m * tangent n a m.
Proof. unfold tangent. rewrite power_S, rational_S. ring. Qed.

Lemma tangent_le n a m : 0 <= a -> 0 <= m -> tangent n a m <= m ^ Z.of_nat (S n).
Proof.
  intros A M. induction n as [|n IH]; [unfold tangent; rewrite rational_0; simpl; lra|].
  rewrite power_S. pose proof (tangent_S n a m) as Step.
  assert (0 <= (n + 1) * a ^ Z.of_nat n * ((m - a) * (m - a))); [|nra].
  pose proof (rational_nonneg n). pose proof (Qpower_0_le a (Z.of_nat n) A).
  apply Qmult_le_0_compat; [nra | generalize (m - a); intros; nra].
Qed.

Lemma tangent_lt (n : nat) a m : 0 < n -> 0 < a < m -> tangent n a m < m ^ Z.of_nat (S n).
Proof.
  intros N [A M]. destruct n as [|n]; [easy|].
  rewrite power_S. pose proof (tangent_S n a m) as Step.
  assert (tangent n a m <= m ^ Z.of_nat (S n)) by (apply tangent_le; lra).
  assert (0 < (n + 1) * a ^ Z.of_nat n * ((m - a) * (m - a))); [|nra].
  pose proof (rational_nonneg n). pose proof (Qpower_0_lt a (Z.of_nat n) A).
  apply Qmult_lt_0_compat; nra.
Qed.

Lemma am_gm (n : nat) a b m :
  0 <= a -> 0 <= m -> n * a + b <= (n + 1) * m -> a ^ Z.of_nat n * b <= m ^ Z.of_nat (S n).
Proof.
  intros A M H. apply Qle_trans with (tangent n a m); [|now apply tangent_le].
  pose proof (Qpower_0_le a (Z.of_nat n) A). unfold tangent. nra.
Qed.

Lemma powers_rise z (n : nat) :
  0 < z < n -> (1 - z / n) ^ Z.of_nat n < (1 - z / S n) ^ Z.of_nat (S n).
Proof.
  intros [Z N]. apply Qle_lt_trans with (tangent n (1 - z / n) (1 - z / S n)).
  - apply Qle_lteq. right. unfold tangent. rewrite rational_S.
    generalize ((1 - z / n) ^ Z.of_nat n). intros power. field. lra.
  - apply tangent_lt; [lra|]. rewrite rational_S.
    assert (z / n < 1) by (apply Qlt_shift_div_r; lra).
    assert (z / (n + 1) < z / n); [|lra].
    assert (n * (z / n) == z) by (field; lra). apply Qlt_shift_div_r; nra.
Qed.

Section Crossing.
Context {A : Type} (next : A -> law A) (gain factor : A -> Q) (scale : Q).
Hypothesis scale_positive : 0 < scale.
Hypothesis laws : forall state, is_law (next state).
Hypothesis supermartingale : forall state, mean (next state) factor <= 1.
Hypothesis factor_bound :
  forall state, 0 < factor state /\ scale * gain state <= 1 - / factor state.

Lemma crossing_le_power steps : forall (n : nat) m state level, (steps < n)%nat ->
  0 <= m -> n - scale * level <= n * m -> crossing next gain steps state level <= m ^ Z.of_nat n.
Proof.
  induction steps as [|steps IH]; intros n m state level N M H; cbn [crossing];
    assert (Positive : 0 < n) by (apply (rational_lt 0); lia);
    (destruct (leb_spec level 0) as [L|L]; [apply Qpower_1_le; [nra | lia]|]);
    pose proof (Qpower_0_le m (Z.of_nat n) M) as Power; [exact Power|].
  apply Qle_trans with (m ^ Z.of_nat n * mean (next state) factor);
    [|specialize (supermartingale state); nra].
  rewrite mean_scale. apply mean_le; [apply laws|]. intros new _.
  destruct (factor_bound new) as [F G]. destruct n as [|n]; [lia|]. rewrite rational_S in H.
  assert (Later : 0 < n) by (apply (rational_lt 0); lia).
  set (a := 1 - scale * (level - gain new) / n).
  assert (Base : n * a == n - scale * (level - gain new)) by (unfold a; field; lra).
  destruct (Qlt_le_dec a 0) as [OutOfReach|InReach].
  - apply Qle_trans with (0 ^ Z.of_nat n); [apply IH; [lia | lra | nra]|].
    rewrite Qpower_0 by lia. nra.
  - apply Qle_trans with (a ^ Z.of_nat n); [apply IH; [lia | lra | lra]|].
    rewrite <- (Qmult_div_r (a ^ Z.of_nat n) (factor new)), Qmult_comm by lra.
    apply Qmult_le_compat_r; [apply am_gm|]; lra.
Qed.

Lemma crossing_below_exp steps state level z :
  0 < level -> z == scale * level -> below_exp (crossing next gain steps state level) z.
Proof.
  intros L Z. destruct (for_large_above z) as [large Large].
  set (n := S (steps + large)). assert (N : z < n) by (apply Large; lia).
  assert (0 < z) by nra. exists (S n). split; [rewrite rational_S; lra|].
  eapply Qle_lt_trans; [|apply powers_rise; lra].
  assert (n * (1 - z / n) == n - z) by (field; lra).
  apply crossing_le_power; [lia | nra | lra].
Qed.
End Crossing.

(* With u and v for εx/c and εy/c. The factor lies between 1 - ε and 1 + ε. *)
Lemma gain_below_inverse epsilon u v : epsilon < 1 -> 0 <= u <= epsilon -> 0 <= v <= epsilon ->
  u / (1 + epsilon) - v / (1 - epsilon) <= 1 - / (1 + u - v).
Proof.
  intros E U V. set (factor := 1 + u - v). assert (F : factor == 1 + u - v) by reflexivity.
  setoid_replace (1 - / factor) with (u / factor - v / factor) by (rewrite F; field; lra).
  assert (Divisor : forall w p q, 0 <= w -> 0 < p <= q -> w / q <= w / p).
  { intros w p q W [P Q]. assert (p * (w / p) == w) by (field; lra).
    assert (0 <= w / p) by nra. apply Qle_shift_div_r; nra. }
  assert (u / (1 + epsilon) <= u / factor) by (apply Divisor; lra).
  assert (v / factor <= v / (1 - epsilon)) by (apply Divisor; lra). lra.
Qed.

Theorem lemma6 : forall (A : Type) (next : A -> law A) (x y : A -> Q) c epsilon mu start steps,
  0 < c -> 0 < epsilon < 1 -> 0 < mu ->
  (forall state, is_law (next state) /\ 0 <= x state <= c /\ 0 <= y state <= c /\
                 mean (next state) x <= mean (next state) y) ->
  let gain state := x state / (1 + epsilon) - y state / (1 - epsilon) in
  below_exp (crossing next gain steps start (epsilon * mu * c)) (epsilon ^ 2 * mu).
Proof.
  intros A next x y c epsilon mu start steps C E M H gain.
  set (scale := epsilon / c). assert (Scale : scale * c == epsilon) by (unfold scale; field; lra).
  assert (Positive : 0 < scale) by nra.
  apply (crossing_below_exp next gain (fun new => 1 + scale * x new - scale * y new) scale).
  - exact Positive.
  - apply H.
  - intros state. destruct (H state) as (Law & _ & _ & Fair).
    rewrite (mean_eq _ _ (fun new => 1 + (scale * x new + - scale * y new))) by (intros; lra).
    rewrite <- !mean_add, <- !mean_scale, mean_const by exact Law. nra.
  - intros state. destruct (H state) as (_ & X & Y & _).
    assert (U : 0 <= scale * x state <= epsilon) by nra.
    assert (V : 0 <= scale * y state <= epsilon) by nra.
    split; [lra|]. eapply Qle_trans; [|now apply (gain_below_inverse epsilon)].
    unfold gain, Qdiv. lra.
  - apply Qmult_lt_0_compat; nra.
  - rewrite <- Scale. ring.
Qed.
