(** Greedy at a fixed price, when there is one resource.

    While the stock covers the largest use, every action fits. A lower price then takes an action
    with at least the use and the reward of a higher price's. No unit earns more than r̄ / g̲. *)
From BothWorlds Require Import Preference.
From BothWorlds Require Export OneResource.

Section OnePrice.
Variable s : setting.
Hypothesis V : valid s.
Hypothesis One : length (rate s) = 1%nat.

Definition unit_worth := top_reward s / least_use s.

Lemma unit_worth_nonneg : 0 <= unit_worth.
Proof. destruct V as (_ & _ & Top & _ & Least). apply Qle_shift_div_l; lra. Qed.

Lemma action_bounds request a : possible s request -> In a (decline :: request) ->
  0 <= reward a <= top_reward s /\ 0 <= use a @ 0 <= largest_use s @ 0 /\
  reward a <= unit_worth * use a @ 0.
Proof.
  intros P I. destruct (possible_bounds s _ a V P I) as [Reward Use].
  specialize (Use O (first_resource s One)). cbv beta in Use.
  split; [exact Reward | split; [exact Use|]].
  destruct I as [<-|I]; [simpl; lra|]. destruct (P a I) as (_ & _ & Least).
  assert (Norm : max_norm s (use a) <= use a @ 0).
  { apply maximum_le; [lra|]. apply (each_one s One). rewrite Qabs_pos; lra. }
  assert (Worth : unit_worth * least_use s == top_reward s).
  { unfold unit_worth. field. destruct V as (_ & _ & _ & _ & Positive). lra. }
  pose proof unit_worth_nonneg. nra.
Qed.

(** * One decision *)

(* The order of [merit]: the margin, then the reward, then the lesser use. *)
Definition as_good (prices : vector) (a b : action) :=
  margin s prices b < margin s prices a \/ margin s prices b == margin s prices a /\
  (reward b < reward a \/ reward b == reward a /\ use a @ 0 <= use b @ 0).

Lemma decide_as_good request prices stock b : In b (decline :: request) -> use b @ 0 <= stock@0 ->
  as_good prices (taken (decide s request prices stock)) b.
Proof.
  intros I Fits. assert (Best : ~ better s prices b (taken (decide s request prices stock))).
  { apply best_unbeaten. destruct I; [now left | right]. split; [easy|].
    now apply fits_spec, each_one. }
  unfold better in Best. rewrite (one_resource s One), !sum_cons, !sum_nil in Best.
  unfold as_good. lra.
Qed.

Lemma decide_bounds request prices stock : possible s request -> 0 <= stock@0 ->
  let p := decide s request prices stock in let a := taken p in
  remaining_after p @ 0 == stock@0 - use a @ 0 /\ use a @ 0 <= stock@0 /\
  prices@0 * use a @ 0 <= reward a /\
  0 <= reward a <= top_reward s /\ 0 <= use a @ 0 <= largest_use s @ 0 /\
  reward a <= unit_worth * use a @ 0.
Proof.
  intros P N. destruct (decide_spec s request prices stock) as (Choice & Gains & _).
  rewrite (margin_one s One) in Gains. cbv zeta.
  split; [apply decide_remaining, first_resource, One|].
  split; [destruct Choice as [->|[_ F]]; [exact N|]|].
  { apply (proj1 (fits_spec _ _ _) F), first_resource, One. }
  split; [lra | apply (action_bounds request _ P), decide_in].
Qed.

Lemma lower_price_takes_more request low high ample stock :
  possible s request -> 0 <= low@0 <= high@0 -> largest_use s @ 0 <= ample@0 -> 0 <= stock@0 ->
  let a := taken (decide s request high stock) in let b := taken (decide s request low ample) in
  use a @ 0 <= use b @ 0 /\ reward a <= reward b.
Proof.
  intros P Prices Ample N a b.
  destruct (decide_bounds request high stock P N) as (_ & Fits & _ & _ & Use & _).
  fold a in Fits, Use.
  assert (Low : as_good low b a) by (apply decide_as_good; [apply decide_in | lra]).
  unfold as_good in Low. rewrite !(margin_one s One) in Low.
  assert (More : use a @ 0 <= use b @ 0).
  { apply Qnot_lt_le. intros Less.
    assert (High : as_good high a b) by (apply decide_as_good; [apply decide_in | lra]).
    unfold as_good in High. rewrite !(margin_one s One) in High.
    assert (0 <= (high@0 - low@0) * (use a @ 0 - use b @ 0)) by nra. lra. }
  assert (0 <= low@0 * (use b @ 0 - use a @ 0)) by nra. lra.
Qed.

Lemma near_price_loses_little request prices near ample error :
  possible s request -> largest_use s @ 0 <= ample@0 -> - error <= near@0 - prices@0 <= error ->
  maximum request (margin s prices)
  <= margin s prices (taken (decide s request near ample)) + error * largest_use s @ 0.
Proof.
  intros P Ample Near. set (b := taken _).
  assert (Any : forall a, In a (decline :: request) ->
                margin s prices a <= margin s prices b + error * largest_use s @ 0).
  { intros a I. destruct (action_bounds _ a P I) as (_ & Ua & _).
    destruct (action_bounds _ b P (decide_in s _ _ _)) as (_ & Ub & _).
    assert (Best : as_good near b a) by (apply decide_as_good; [exact I | lra]).
    assert ((near@0 - prices@0) * (use a @ 0 - use b @ 0) <= error * largest_use s @ 0).
    { destruct (Qlt_le_dec (use a @ 0) (use b @ 0)); nra. }
    unfold as_good in Best. rewrite !(margin_one s One) in *. lra. }
  apply maximum_le; [|auto with datatypes]. rewrite <- (margin_decline s prices) at 1.
  apply Any. now left.
Qed.

(** * A run *)

Variable prices : vector.
Definition greedy_earns stock requests := earned (greedy s prices stock requests).

Lemma greedy_earns_cons stock request later : let p := decide s request prices stock in
  greedy_earns stock (request :: later) = reward (taken p) + greedy_earns (remaining_after p) later.
Proof. reflexivity. Qed.

Lemma greedy_earns_bounds requests : Forall (possible s) requests -> forall stock, 0 <= stock@0 ->
  0 <= greedy_earns stock requests <= unit_worth * stock@0 /\
  (unit_worth < prices@0 -> greedy_earns stock requests == 0).
Proof.
  pose proof unit_worth_nonneg as Worth. induction 1 as [|request later P _ IH]; intros stock N.
  - change (greedy_earns stock []) with 0. pose proof (Qmult_le_0_compat _ _ Worth N). lra.
  - rewrite greedy_earns_cons. destruct (decide_bounds request prices stock P N) as [Left Step].
    set (p := decide s request prices stock) in *.
    destruct (IH (remaining_after p)) as [Rest Dear]; [lra|]. rewrite Left in Rest.
    split; [lra|]. intros Price. assert (Unused : use (taken p) @ 0 == 0) by nra.
    rewrite Unused in Step. lra.
Qed.

(* Two bounds on what greedy earns on the first part of a sequence. *)
Lemma greedy_earns_app front rest : Forall (possible s) front -> forall stock, 0 <= stock@0 ->
  exists unspent, 0 <= unspent@0 <= stock@0 /\
    let first := greedy_earns stock (front ++ rest) - greedy_earns unspent rest in
    first <= length front * top_reward s /\
    first <= sum front (fun r => maximum r (margin s prices)) + prices@0 * (stock@0 - unspent@0).
Proof.
  induction 1 as [|request later P _ IH]; intros stock N; cbn [app length].
  - exists stock. rewrite rational_0, sum_nil. lra.
  - destruct (decide_bounds request prices stock P N) as [Left Step].
    pose proof (best_margin_ge s prices request _ (decide_in s request prices stock)) as Best.
    destruct (IH (remaining_after (decide s request prices stock))) as [unspent Rest]; [lra|].
    exists unspent. cbv zeta in *. rewrite (margin_one s One) in Best. rewrite Left in Rest.
    rewrite greedy_earns_cons, sum_cons, rational_S. lra.
Qed.
End OnePrice.
