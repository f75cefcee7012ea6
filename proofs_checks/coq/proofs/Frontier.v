(** No algorithm passes the frontier.

    Let α = (q + d)/q, with (q + d) k periods and a budget of qk units. The first qk requests are
    worth 1. Then come d phases of k requests, worth K, K², ..., and the adversary may stop before
    any of them. If he stops at once, the prediction 0 earns OPT, so the algorithm must spend the
    share c of its budget on the ones. For large K, what came before a phase is worth next to
    nothing, so it must also serve the share r/α of each phase. In all, that is the share
    c + r (1 - 1/α) of the budget. *)
From BothWorlds Require Import SingleOffers Prop5.

Section Worlds.
Variables (K rho : Q) (q d k : nat).
Hypotheses (K_above_1 : 1 < K) (rho_nonneg : 0 <= rho) (q_positive : (0 < q)%nat).
Let T := ((q + d) * k)%nat.
Let s := units rho (worth K d).
Hypothesis whole_budget : rho * T == q * k.

Fixpoint ascent (i : nat) : list menu :=
  match i with
  | O => repeat (unit 1) (q * k)
  | S i => ascent i ++ repeat (unit (worth K (S i))) k
  end.
Definition stopped (i : nat) := ascent i ++ repeat idle ((d - i) * k).

Lemma stopped_length i : (i <= d)%nat -> length (stopped i) = T.
Proof.
  assert (Ascent : length (ascent i) = ((q + i) * k)%nat).
  { induction i; cbn [ascent]; rewrite ?app_length, repeat_length; lia. }
  intros I. unfold stopped, T. rewrite app_length, Ascent, repeat_length. nia.
Qed.

Lemma stopped_possible i : (i <= d)%nat -> Forall (possible s) (stopped i).
Proof.
  assert (Unit : forall j, (j <= d)%nat -> possible s (unit (worth K j))).
  { intros j J%(worth_le K K_above_1). pose proof (worth_ge_1 K K_above_1 j).
    apply possible_single; lra. }
  intros I. apply Forall_app. split; [|now apply Forall_repeat].
  induction i as [|i IH]; [now apply Forall_repeat, (Unit O)|].
  apply Forall_app. split; [apply IH; lia | now apply Forall_repeat, Unit].
Qed.

Lemma GRD_on_the_ones : GRD s [0] (stopped 0) == q * k.
Proof.
  unfold s. rewrite (GRD_units _ _ _ (q * k)).
  - unfold stopped, ascent, unit. rewrite haul_take by (simpl; lra).
    rewrite <- (app_nil_r (repeat idle _)), haul_idle. cbn [haul]. arithmetic.
  - apply Forall_app. split; apply Forall_repeat; now constructor.
  - now rewrite stopped_length, rational_mul by lia.
Qed.

Lemma prediction_is_right : valid s -> GRD s [0] (stopped 0) == optimum s (stopped 0).
Proof.
  intros V. apply Qle_antisym; [now apply GRD_le_optimum|].
  rewrite GRD_on_the_ones. unfold s, units. rewrite (optimum_le_surplus _ _ _ _ 1) by easy.
  rewrite stopped_length by lia. unfold stopped, ascent, unit.
  rewrite demand_app, surplus_dear, demand_idle; lra.
Qed.

Lemma optimum_stopped i : (S i <= d)%nat -> k * worth K (S i) <= optimum s (stopped (S i)).
Proof.
  intros I. eapply (optimum_ge_phase _ _ _ _ (ascent i) (Action (worth K (S i)) [1])).
  - symmetry. apply app_assoc.
  - rewrite stopped_length, whole_budget, <- rational_mul by exact I.
    change (k * 1 <= (q * k)%nat). rewrite Qmult_1_r. apply rational_le. nia.
Qed.

Variable random : law policy.
Hypothesis random_is_law : is_law random.
Let total i := opening rho (worth K d) 1 1 random T (ascent i).
Let gain_later := opening_gain rho (worth K d) 1 1 random T random_is_law.

Lemma ALG_stopped i : (i <= d)%nat -> ALG s random (stopped i) <= total i reward.
Proof.
  intros I. unfold s, units, total. rewrite (ALG_is_opening _ _ _ _ _ _ _ (stopped_length i I)).
  rewrite !(opening_reward _ _ _ _ _ _ 0). unfold stopped.
  pose proof (gain_later 0 (ascent i) (repeat idle ((d - i) * k))) as Gain.
  rewrite demand_idle in Gain. lra.
Qed.

Lemma spent_le_budget i : total i used <= q * k.
Proof. rewrite <- whole_budget. now apply opening_used. Qed.

Lemma reward_le_worth_spent i : total i reward <= worth K i * total i used.
Proof.
  assert (Dear : forall j, (j <= i)%nat -> surplus (worth K i) (ascent j) == 0).
  { induction j as [|j IH]; intros J; pose proof (worth_le K K_above_1 _ _ J); cbn [ascent].
    - apply surplus_dear. now rewrite Qmult_1_r.
    - unfold unit. rewrite demand_app, IH, surplus_dear; (lia || lra). }
  unfold total. rewrite (opening_reward _ _ _ _ _ _ (worth K i)).
  pose proof (gain_later (worth K i) [] (ascent i)) as Gain. cbn [app] in Gain.
  rewrite opening_nil, Dear in Gain by auto. lra.
Qed.

Lemma reward_of_phase i :
  total (S i) reward <= worth K (S i) * (total (S i) used - total i used + q * k / K).
Proof.
  assert (Before : total i reward <= worth K (S i) * (q * k / K)).
  { setoid_replace (worth K (S i) * (q * k / K)) with (worth K i * (q * k))
      by (rewrite worth_S; field; lra).
    pose proof (worth_ge_1 K K_above_1 i). pose proof (spent_le_budget i).
    rewrite reward_le_worth_spent. nra. }
  pose proof (gain_later (worth K (S i)) (ascent i) (repeat (unit (worth K (S i))) k)) as Gain.
  unfold total in *. rewrite (opening_reward _ _ _ _ _ _ (worth K (S i))) in Before |- *.
  cbn [ascent]. unfold unit in *. rewrite surplus_dear in Gain; lra.
Qed.

(* Earning the share c of the ones and [share] of OPT, each up to [slack], takes this much. *)
Lemma shares_fit_the_budget c share slack : 0 <= share -> 0 <= slack ->
  c * GRD s [0] (stopped 0) - ALG s random (stopped 0) <= slack ->
  (forall i, (i <= d)%nat -> share * optimum s (stopped i) - ALG s random (stopped i) <= slack) ->
  c * (q * k) - slack + d * (share * k - slack - q * k / K) <= q * k.
Proof.
  intros Share Slack Consistent Robust.
  enough (Spent : forall i, (i <= d)%nat ->
    c * (q * k) - slack + i * (share * k - slack - q * k / K) <= total i used).
  { now rewrite Spent, spent_le_budget. }
  induction i as [|i IH]; intros I; pose proof (ALG_stopped _ I) as Earned.
  - rewrite reward_le_worth_spent in Earned. change (worth K 0) with 1 in Earned.
    rewrite GRD_on_the_ones in Consistent. rewrite rational_0. lra.
  - rewrite reward_of_phase in Earned. specialize (Robust _ I). specialize (IH ltac:(lia)).
    pose proof (optimum_stopped i I) as Optimum. pose proof (worth_ge_1 K K_above_1 (S i)) as Worth.
    assert (share * k - slack <= total (S i) used - total i used + q * k / K).
    { apply (Qmult_le_l _ _ (worth K (S i))); nra. }
    rewrite rational_S. lra.
Qed.
End Worlds.

Lemma ratio_of_naturals alpha : 1 <= alpha -> exists q d : nat, (0 < q)%nat /\ alpha * q == q + d.
Proof.
  destruct alpha as [p q]. unfold Qle. cbn [Qnum Qden]. intros H.
  exists (Pos.to_nat q), (Z.to_nat (p - Zpos q)). split; [lia|].
  rewrite <- rational_add. unfold Qeq. simpl. nia.
Qed.

Theorem frontier_is_not_passed : forall alpha c r,
  1 <= alpha -> 0 <= c -> 0 <= r -> 1 < c + r * (1 - 1 / alpha) ->
  exists s, valid s /\ alpha_star s == alpha /\
    let any : class := fun p requests => non_negative s p /\ Forall (possible s) requests in
    let right : class :=
      fun p requests => any p requests /\ GRD s p requests == optimum s requests in
    ~ exists algorithm : nat -> vector -> law policy, (forall T p, is_law (algorithm T p)) /\
      let earns p requests := ALG s (algorithm (length requests) p) requests in
      limsup_at_most 0 right (fun p requests => c * GRD s p requests - earns p requests) /\
      limsup_at_most 0 any (fun p requests => r * optimum s requests / alpha - earns p requests).
Proof.
  intros alpha c r Alpha _ R Beyond.
  destruct (ratio_of_naturals alpha Alpha) as (q & d & Pos & Ratio).
  assert (Q1 : 1 <= q) by now apply (rational_le 1). pose proof (rational_nonneg d) as D.
  (* Each of the 2d + 1 errors will be at most e times the budget. *)
  set (e := (c + r * (1 - 1 / alpha) - 1) / (2 * d + 2)).
  assert (E : 0 < e) by (apply Qlt_shift_div_l; lra).
  assert (Gap : (2 * d + 2) * e == c + r * (1 - 1 / alpha) - 1) by (apply Qmult_div_r; lra).
  set (K := 1 + / e). assert (HK : 1 < K) by (apply Qinv_lt_0_compat in E; unfold K; lra).
  assert (Rate : 0 < 1 / alpha <= 1).
  { split; [apply Qlt_shift_div_l | apply Qle_shift_div_r]; lra. }
  set (s := units (1 / alpha) (worth K d)).
  assert (V : valid s) by (pose proof (worth_ge_1 K HK d); apply valid_single; lra).
  exists s. split; [exact V|]. split.
  { unfold s, units. rewrite alpha_star_single by exact Rate. field. lra. }
  intros any right (algorithm & Law & Consistent & Robust).
  assert (Small : 0 < e * (1 / alpha)) by nra.
  destruct (for_large_and _ _ (Consistent _ Small) (Robust _ Small)) as [large Both].
  set (k := S large). set (T := ((q + d) * k)%nat).
  destruct (Both T ltac:(unfold T, k; nia)) as [OnRight OnAny]. clear Consistent Robust Both.
  assert (Budget : 1 / alpha * T == q * k).
  { unfold T. rewrite rational_mul, rational_add, <- Ratio. field. lra. }
  assert (Units : 0 < q * k) by (rewrite <- rational_mul; apply (rational_lt 0); unfold k; nia).
  assert (Slack : (0 + e * (1 / alpha)) * T == e * (q * k)) by (rewrite <- Budget; ring).
  assert (Any : forall i, (i <= d)%nat -> any [0] (stopped K q d k i)).
  { intros i I. split; [now apply each_single | now apply stopped_possible]. }
  assert (Length : forall i, (i <= d)%nat -> length (stopped K q d k i) = T).
  { intros. now apply stopped_length. }
  assert (Fit : c * (q * k) - e * (q * k) + d * (r / alpha * k - e * (q * k) - q * k / K) <= q * k).
  { apply (shares_fit_the_budget K (1 / alpha)) with (random := algorithm T [0]);
      auto; [lra | apply Qle_shift_div_l; lra | nra | |].
    - rewrite <- Slack, <- (Length O) by lia. apply OnRight; [|apply Length; lia].
      split; [apply Any; lia | apply prediction_is_right; auto; lra].
    - intros i I. specialize (OnAny _ _ (Any i I) (Length i I)). cbv beta in OnAny.
      rewrite Length, Slack in OnAny by exact I. fold s. unfold Qdiv in OnAny |- *. lra. }
  assert (Phases : d * (r / alpha * k) == r * (1 - 1 / alpha) * (q * k)).
  { setoid_replace (rational d) with (alpha * q - q) by lra. field. lra. }
  assert (Earlier : q * k / K <= e * (q * k)).
  { apply Qle_shift_div_r; [lra|].
    setoid_replace (e * (q * k) * K) with (e * (q * k) + q * k) by (unfold K; field; lra). nra. }
  apply (Qmult_le_compat_r _ _ d) in Earlier; [|exact D].
  apply (Qmult_inj_r _ _ (q * k)) in Gap; [|lra].
  pose proof (Qmult_lt_0_compat _ _ E Units). lra.
Qed.
