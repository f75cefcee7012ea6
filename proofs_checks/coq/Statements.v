(** Our verdict on each claim of the paper, and our own theorems. Only statements need reading: each
    proof is one line that points into proofs/. Those files are required and not imported, so every
    name here means what Model.v, Families.v and Ours.v say. Examples.v meets all hypotheses. *)
From BothWorlds Require Import Model Families Ours.
From BothWorlds Require Theorem1a Theorem1b Table1 Observation1 Prop1 Prop1Repaired Prop1Reserve
  Prop2 Prop2Tiny Prop3 Prop4 Prop5 Prop6 Prop6Repaired Prop7 Prop7Fixed Prop8 Lemma1 Lemma2 Lemma3
  Lemma4 Lemma5 Lemma6 Descent CloseCalls Theorem1Corrected Guard GuardRegret Rounded Shield
  Frontier FrontierAttained Shading TwoPrices.

(** * Theorem 1, part 1, and Proposition 7: regret on i.i.d. requests *)

(* Regret is Õ(max{T^(1/2 - a), 1}), where the prediction has accuracy a on every path. *)
Definition keeps_accuracy s (P : nat -> law menu) (prediction : nat -> vector) (error : nat -> Q)
    (reward_on : nat -> list menu -> Q) :=
  valid s -> (forall T, is_arrival_law s (P T) /\ non_negative s (prediction T)) ->
  (forall given requests, drawn P prediction given requests ->
     accurate s (error (length requests)) given requests) ->
  exists C k, for_large (fun T =>
    regret s (P T) T (reward_on T) <= polylog C k T * Qmax (root T * error T) 1).

(* The claim is false for every δ and ε, even if L and the first step are chosen to suit the law.
   The law and its menus change with T, as the supremum in the paper's regret allows. *)
Theorem theorem1a_is_false : forall epsilon delta, is_epsilon epsilon -> 0 < delta <= 1 ->
  ~ forall s P prediction error, assumed s epsilon (drawn P prediction) ->
    exists log_term allowance first_step, keeps_accuracy s P prediction error (fun T =>
      MainALG s log_term (prediction T) delta (allowance T) (first_step T) (epsilon T)).
Proof. exact Theorem1a.theorem1a_is_false. Qed.

(* In the worst case over laws that change with T, no other algorithm has that regret either, even
   one that tosses coins and is told the law. *)
Theorem theorem1a_is_false_for_every_algorithm : forall epsilon, is_epsilon epsilon ->
  ~ forall s P prediction error, assumed s epsilon (drawn P prediction) ->
    exists algorithm : nat -> law policy, (forall T, is_law (algorithm T)) /\
      keeps_accuracy s P prediction error (fun T => ALG s (algorithm T)).
Proof. exact Theorem1a.theorem1a_is_false_for_every_algorithm. Qed.

(* On one fixed law, which meets both assumptions and on which PRD has no regret, the Main Algorithm
   with two blocks has regret at least √(T/4)/648 whenever 4 divides T. *)
Theorem theorem1a_blocks : forall epsilon log_term allowance first_step (k : nat),
  is_epsilon epsilon -> 0 <= allowance -> let s := units (1/2) 1 in let T := (4 * k)%nat in
  assumed s epsilon (drawn (fun _ => coin) (fun _ => [1/2])) /\
  regret s coin T (GRD s [1/2]) == 0 /\
  root k / 648 <= regret s coin T (MainALG s log_term [1/2] (1/2) allowance first_step (epsilon T)).
Proof. exact Theorem1a.theorem1a_blocks. Qed.

(* On one fixed law, where the prediction 1 is perfect on every path, SA has regret at least
   (√(T/4) − 1)/648 whenever 4 divides T, for every first step. The rewards tie with that price. *)
Theorem prop7_fixed_law : forall log_term first_step (k : nat), 0 < first_step ->
  let s := units (1/2) 1 in
  (forall requests, incl requests (outcomes coin) -> perfect s [1] requests) /\
  (root k - 1) / 648 <= regret s coin (4 * k) (SA s log_term [1] first_step).
Proof. exact Prop7Fixed.prop7_fixed_law. Qed.

(* The claim is false, even if the first step is chosen to suit the law, which changes with T. *)
Theorem prop7_is_false : ~ forall s P prediction error, exists log_term first_step,
  keeps_accuracy s P prediction error (fun T => SA s log_term (prediction T) (first_step T)).
Proof. exact Prop7.prop7_is_false. Qed.

(* However small the error, there is a law for each T on which every algorithm has regret at least
   √T/2000 − 1, which is above 0 once T exceeds 4·10^6. We read the accuracy as a bound on the
   error, which holds on every path. *)
Theorem prop4 : forall (T : nat) error, 0 < error <= 1/4 ->
  let P := top_ups T (root T / 4) error in
  is_arrival_law orders P /\
  (forall requests, length requests = T -> incl requests (outcomes P) ->
     accurate orders error [1] requests) /\
  forall random, is_law random -> root T / 2000 - 1 <= regret orders P T (ALG orders random).
Proof. exact Prop4.prop4. Qed.

(** * Theorem 1, part 2 *)

Definition theorem1b log_term (allowance first_step epsilon : nat -> Q) s cases lambda delta :=
  assumed s epsilon cases -> 0 <= lambda <= 1 -> 0 < delta <= 1 ->
  (forall prediction requests, cases prediction requests -> stationary s lambda delta requests) ->
  limsup_at_most (delta * top_reward s) cases (fun prediction requests =>
    let T := length requests in
    (1 - lambda) * benchmark s prediction requests -
    MainALG s log_term prediction delta (allowance T) (first_step T) (epsilon T) requests).

(* The claim is false for every L, every first step and every ε. *)
Theorem theorem1b_is_false : forall log_term allowance first_step epsilon,
  is_epsilon epsilon -> (forall T, 0 <= allowance T) -> sublinear allowance ->
  ~ forall s cases lambda delta,
    theorem1b log_term allowance first_step epsilon s cases lambda delta.
Proof. exact Theorem1b.theorem1b_is_false. Qed.

(* It fails on the family with no ties, at λ = 3/100 and δ = 1/20. *)
Theorem theorem1b_counterexample : forall log_term allowance first_step epsilon,
  is_epsilon epsilon -> (forall T, 0 <= allowance T) -> sublinear allowance ->
  ~ theorem1b log_term allowance first_step epsilon
      two_stocks (members carried_over [0; 0]) (3/100) (1/20).
Proof. exact Theorem1b.theorem1b_counterexample. Qed.

(* The claim fails with one resource too, at λ = 0 and δ = 1/20, for every L. *)
Theorem theorem1b_tied : forall log_term allowance first_step epsilon,
  is_epsilon epsilon -> (forall T, 0 <= allowance T) ->
  (forall T t, 0 <= log_term T t) -> (forall T, 0 < first_step T) ->
  ~ theorem1b log_term allowance first_step epsilon
      (units (1/2) 1) (members quiet_burst [1]) 0 (1/20).
Proof. exact Theorem1b.theorem1b_tied. Qed.

(** * Proposition 8, Lemmas 4 and 5: AA earns [target] up to o(T) *)

Definition aa_earns (target : setting -> vector -> list menu -> Q) epsilon :=
  forall s cases, assumed s epsilon cases ->
    limsup_at_most 0 cases (fun prediction requests =>
      target s prediction requests - AA s prediction (epsilon (length requests)) requests).

(* The claim is false for every ε. *)
Theorem prop8_is_false : forall epsilon, is_epsilon epsilon -> ~ aa_earns benchmark epsilon.
Proof. exact Prop8.prop8_is_false. Qed.

(* The claim is false for every ε. *)
Theorem lemma4_is_false : forall epsilon, is_epsilon epsilon ->
  ~ aa_earns (fun s _ requests => optimum s requests / alpha_star s) epsilon.
Proof. exact Lemma4.lemma4_is_false. Qed.

(* The example meets both assumptions and has OPT/α* = T, and AA earns at most (T + 1)/2. *)
Theorem lemma4_counterexample : forall epsilon, is_epsilon epsilon ->
  assumed uneven_rates epsilon (members two_resources [1; 1/2]) /\
  forall T : nat, epsilon T <= 1/8 ->
    optimum uneven_rates (two_resources T) / alpha_star uneven_rates == T /\
    AA uneven_rates [1; 1/2] (epsilon T) (two_resources T) <= (T + 1) / 2.
Proof. exact Lemma4.lemma4_counterexample. Qed.

(* The claim is false for every ε. *)
Theorem lemma5_is_false : forall epsilon, is_epsilon epsilon -> ~ aa_earns GRD epsilon.
Proof. exact Lemma5.lemma5_is_false. Qed.

(* The burst meets both assumptions. PRD earns T/2 on it, and AA at most T/4 + 5/2. *)
Theorem lemma5_counterexample : forall epsilon, is_epsilon epsilon -> let s := units (1/2) 1 in
  assumed s epsilon (members burst [1]) /\
  forall k : nat,
    GRD s [1] (burst k) == k + 1 /\ AA s [1] (epsilon (2 * k + 2)%nat) (burst k) <= k / 2 + 3.
Proof. exact Lemma5.lemma5_counterexample. Qed.

(* On any requests, AA has the bound of Proposition 3, part 2, at its step ε/T. That is o(T) only if
   ε grows with T, and says nothing for the paper's ε, which vanishes. *)
Theorem lemma4_repaired : forall s requests prediction epsilon, let T := length requests in
  valid s -> Forall (possible s) requests -> non_negative s prediction -> 0 < epsilon / T ->
  optimum s requests / alpha_star s - AA s prediction epsilon requests
  <= descent_cost s prediction (epsilon / T) T (top_reward s / alpha_star s).
Proof. intros s requests prediction epsilon T. apply Prop3.prop3b. Qed.

(* On any requests, AA and greedy at any prices differ by at most 3N (1 + χ)^m r̄, where N counts
   the close calls in the box that holds those prices and all that ε can reach, and χ is the ratio
   of the largest use to the least positive one. *)
Theorem lemma5_repaired : forall s requests prediction prices epsilon least,
  valid s -> Forall (possible s) requests -> non_negative s prediction -> non_negative s prices ->
  0 <= epsilon -> 0 < least ->
  (forall a, In a (concat requests) -> each s (fun j => use a @ j == 0 \/ least <= use a @ j)) ->
  Qabs (GRD s prices requests - AA s prediction epsilon requests)
  <= close_call_cost s prediction prices epsilon least requests.
Proof. exact CloseCalls.lemma5_repaired. Qed.

(* AA is short of OPT by at most Proposition 1's constant and the bound of the repaired Lemma 5,
   where the close calls are counted with a perfect dual among the prices. *)
Theorem prop8_repaired : forall s requests prediction prices epsilon least,
  valid s -> Forall (possible s) requests -> non_negative s prediction ->
  perfect s prices requests -> 0 <= epsilon -> 0 < least ->
  (forall a, In a (concat requests) -> each s (fun j => use a @ j == 0 \/ least <= use a @ j)) ->
  optimum s requests - AA s prediction epsilon requests
  <= close_call_cost s prediction prices epsilon least requests + perfect_dual_constant s.
Proof. exact CloseCalls.prop8_repaired. Qed.

(** * Lemmas 1 and 2, Proposition 1 and Observation 1: duality *)

(* On any requests and at any prices, OPT is at most the dual function. *)
Theorem lemma1 : forall s prices requests,
  valid s -> non_negative s prices -> optimum s requests <= dual s prices requests.
Proof. exact Lemma1.lemma1. Qed.

(* On any requests, some prices have a dual value within (m + 1) r̄ of OPT. *)
Theorem lemma2 : forall s requests, valid s -> Forall (possible s) requests ->
  exists prices, non_negative s prices /\
    dual s prices requests <= optimum s requests + (length (rate s) + 1) * top_reward s.
Proof. exact Lemma2.lemma2. Qed.

(* Not every sequence has a perfect dual. *)
Theorem prop1_is_false : ~ forall s requests,
  valid s -> Forall (possible s) requests -> exists prices, perfect s prices requests.
Proof. exact Prop1.prop1_is_false. Qed.

(* On the ones and twos, every price is at least k short of OPT. *)
Theorem prop1_counterexample : forall (k : nat) prices, let s := units (2/3) 2 in
  GRD s prices (ones_then_twos k) + k <= optimum s (ones_then_twos k).
Proof. exact Prop1.prop1_counterexample. Qed.

(* For any m, if no prices are a tie in more than N requests, some prices earn
   OPT − N (α* + 1) r̄. *)
Theorem prop1_repaired_for_any_m : forall s requests (ties : nat),
  valid s -> Forall (possible s) requests ->
  (forall prices, non_negative s prices -> (close_calls s prices prices requests <= ties)%nat) ->
  exists prices, non_negative s prices /\
    optimum s requests <= GRD s prices requests + ties * (alpha_star s + 1) * top_reward s.
Proof. exact Prop1Reserve.prop1_repaired_for_any_m. Qed.

(* With one resource, if no price is a tie in two requests, some price earns OPT − 2r̄. *)
Theorem prop1_repaired : forall s requests,
  valid s -> Forall (possible s) requests -> length (rate s) = 1%nat ->
  (forall prices, non_negative s prices -> (close_calls s prices prices requests <= 1)%nat) ->
  exists prices, non_negative s prices /\
    optimum s requests <= GRD s prices requests + 2 * top_reward s.
Proof. exact Prop1Repaired.prop1_repaired. Qed.

(* Stationarity does not carry over to OPT. *)
Theorem observation1_is_false : ~ forall s lambda delta requests,
  valid s -> Forall (possible s) requests -> 0 <= lambda <= 1 -> 0 < delta <= 1 ->
  stationary s lambda delta requests ->
  forall cut, In cut (cuts delta (length requests)) ->
    (1 - lambda) * optimum s requests <= both_sides (optimum s) requests cut.
Proof. exact Observation1.observation1_is_false. Qed.

(* The example has λ = 0, and the cut costs OPT at least k. *)
Theorem observation1_counterexample : forall k : nat, let s := units (1/2) 2 in
  stationary s 0 (1/2) (late_request k) /\
  both_sides (optimum s) (late_request k) (4 * k) + k <= optimum s (late_request k).
Proof. exact Observation1.observation1_counterexample. Qed.

(* The optima on the two sides of a cut add up to 1 − λ of what any fixed prices earn. *)
Theorem observation1_repaired : forall s lambda delta requests prices cut,
  valid s -> Forall (possible s) requests -> stationary s lambda delta requests ->
  non_negative s prices -> In cut (cuts delta (length requests)) ->
  (1 - lambda) * GRD s prices requests <= both_sides (optimum s) requests cut.
Proof. exact Observation1.observation1_repaired. Qed.

(** * Propositions 2 and 3, Lemmas 3 and 6 *)

(* On any one law over finitely many finite menus, the probability is at least 1 − 1/T² once T is
   large. How large depends on the law, and the theorem does not say. *)
Theorem prop2 : forall s P lambda delta,
  valid s -> is_arrival_law s P -> 0 < lambda <= 1 -> 0 < delta <= 1 ->
  for_large (fun T => with_probability P T (1 - 1 / T ^ 2) (stationary s lambda delta)).
Proof. exact Prop2.prop2. Qed.

(* At every T that 4 divides, there is a law on which λ exceeds 1/2 with a probability above 1/20.
   That one fixed law with infinite menus behaves alike is argued on the claims page, and not
   here. *)
Theorem prop2_is_not_uniform : forall k : nat, (0 < k)%nat ->
  let s := units (1/2) 1 in let T := (4 * k)%nat in
  is_arrival_law s (tiny_and_rare T) /\
  ~ with_probability (tiny_and_rare T) T (19/20) (stationary s (1/2) (1/2)).
Proof. exact Prop2Tiny.prop2_is_not_uniform. Qed.

(* On any finite law, from any start μ₁ and with any step η, the regret is at most
   r̄ḡ/ρ + ‖μ − μ₁‖²/2η + ηTG²/2, where μ is 0 or prices one resource j at r̄/ρⱼ. *)
Theorem prop3a : forall s P start step T,
  valid s -> is_arrival_law s P -> non_negative s start -> 0 < step ->
  regret s P T (MDA s start step) <= descent_cost s start step T (top_reward s).
Proof. exact Prop3.prop3a. Qed.

(* On any requests, OPT/α* − MDA is at most the bound of part 1, with r̄/α* for r̄. *)
Theorem prop3b : forall s requests start step,
  valid s -> Forall (possible s) requests -> non_negative s start -> 0 < step ->
  optimum s requests / alpha_star s - MDA s start step requests
  <= descent_cost s start step (length requests) (top_reward s / alpha_star s).
Proof. exact Prop3.prop3b. Qed.

(* With the step 1/√T, that bound is at most a constant times √T. *)
Theorem descent_cost_is_of_order_root_T : forall s start top (T : nat), (0 < T)%nat ->
  descent_cost s start (1 / root T) T top <= root T * descent_cost s start 1 1 top.
Proof. exact Prop3.descent_cost_is_of_order_root_T. Qed.

(* The claim is false for every first step. That rests on a bound of exactly 0: for a step of order
   1/T, what we prove would be mended by an added constant. *)
Theorem lemma3_is_false : forall log_term (first_step : nat -> Q),
  (forall T t, 0 <= log_term T t) -> (forall T, 0 < first_step T) ->
  ~ forall s P start best, valid s -> is_arrival_law s P -> non_negative s start ->
    (forall requests, incl requests (outcomes P) -> perfect s best requests) ->
    exists C k, for_large (fun T => with_probability P T (1 - 1 / T) (fun requests =>
      dual_regret s best
        (stochastic_arrival s log_term start (first_step T) (budget s requests) requests)
      <= root T * l1_norm s (minus s start best) * polylog C k T)).
Proof. exact Lemma3.lemma3_is_false. Qed.

(* If every request is a one, the start 1 is perfect and the bound is 0, but the left side is at
   least η (T − 4)/8. This example has ties. *)
Theorem lemma3_counterexample : forall log_term step (T : nat),
  (forall T t, 0 <= log_term T t) -> 0 < step ->
  let s := units (1/2) 1 in let ones := repeat (unit 1) T in
  perfect s [1] ones /\
  step * (T - 4) / 8
  <= dual_regret s [1] (stochastic_arrival s log_term [1] step (budget s ones) ones).
Proof. exact Lemma3.lemma3_counterexample. Qed.

(* With a fixed step η, the dual regret against any prices μ is at most ‖μ − μ₁‖²/2η + ηTG²/2. *)
Theorem lemma3_repaired : forall s requests start rival step,
  valid s -> Forall (possible s) requests -> non_negative s start -> non_negative s rival ->
  0 < step ->
  dual_regret s rival (mirror_descent s start step (budget s requests) requests)
  <= distance s rival start / (2 * step) + step * length requests * gradient_bound s / 2.
Proof. exact Descent.lemma3_repaired. Qed.

(* The bound holds within any number of steps, if each state has finitely many successors and fixes
   their law, as a whole history does. Over unbounded time that gives ≤ where the paper has <. *)
Theorem lemma6 : forall (A : Type) (next : A -> law A) (x y : A -> Q) c epsilon mu start steps,
  0 < c -> 0 < epsilon < 1 -> 0 < mu ->
  (forall state, is_law (next state) /\ 0 <= x state <= c /\ 0 <= y state <= c /\
                 mean (next state) x <= mean (next state) y) ->
  let gain state := x state / (1 + epsilon) - y state / (1 - epsilon) in
  below_exp (crossing next gain steps start (epsilon * mu * c)) (epsilon ^ 2 * mu).
Proof. exact Lemma6.lemma6. Qed.

(** * Propositions 5 and 6, and Table 1: what no algorithm earns *)

(* For every whole α* and K > 1, every algorithm earns at most OPT/(α* − (α* − 1)/K) on one of the
   rising sequences, given the same prediction on each. That tends to OPT/α* only as K, and so r̄,
   grows. It is the case a = 0; with a perfect prediction the claim is immediate. *)
Theorem prop5 : forall (alpha n : nat) K random, (0 < alpha)%nat -> 1 < K -> is_law random ->
  let s := units (1 / alpha) (K ^ Z.of_nat alpha) in
  alpha_star s == alpha /\
  exists active, (1 <= active <= alpha)%nat /\
    let requests := rising K n alpha active in
    Forall (possible s) requests /\ n <= optimum s requests /\
    ALG s random requests <= optimum s requests / (alpha - (alpha - 1) / K).
Proof. exact Prop5.prop5. Qed.

(* Under both assumptions, no algorithm earns the maximum up to o(T), even if it tosses coins and is
   told the exact distance to the perfect duals. *)
Theorem table1_is_false : forall epsilon, is_epsilon epsilon ->
  ~ forall s cases (error : nat -> Q), assumed s epsilon cases ->
    eventually cases (fun prediction requests => forall e,
      (error (length requests) < e -> accurate s e prediction requests) /\
      (e < error (length requests) -> ~ accurate s e prediction requests)) ->
    exists algorithm : nat -> vector -> law policy, (forall T p, is_law (algorithm T p)) /\
      limsup_at_most 0 cases (fun prediction requests =>
        benchmark s prediction requests - ALG s (algorithm (length requests) prediction) requests).
Proof. exact Table1.table1_is_false. Qed.

(* On one of the two sequences it is short by about T/4, less the few dear requests. *)
Theorem table1_counterexample : forall (half few : nat) error random,
  (few <= half)%nat -> 0 < error <= 1/4 -> is_law random ->
  exists rich, let requests := equally_accurate half few error rich in
    (half - 1) / 2 - (1 + error) * few
    <= benchmark in_pairs [1 + error] requests - ALG in_pairs random requests.
Proof. exact Table1.table1_counterexample. Qed.

(* Proposition 6 at given parameters. We read "regret Ω(T)" as "regret that is not o(T)". *)
Definition prop6 (epsilon : nat -> Q) (lambda' lambda delta K : Q) :=
  exists s P prediction cases,
    (forall T, is_arrival_law s (P T)) /\ assumed s epsilon (drawn P prediction) /\
    assumed s epsilon cases /\
    (forall p requests, cases p requests -> stationary s lambda delta requests) /\
    forall algorithm : nat -> vector -> law policy, (forall T p, is_law (algorithm T p)) ->
      sublinear (fun T => regret s (P T) T (ALG s (algorithm T (prediction T)))) ->
      ~ limsup_at_most (K * delta * top_reward s) cases (fun p requests =>
          (1 - lambda') * benchmark s p requests - ALG s (algorithm (length requests) p) requests).

(* The claim is false for some of its parameters. *)
Theorem prop6_is_false : forall epsilon, ~ forall lambda' lambda delta K,
  0 <= lambda' < lambda -> lambda <= 1 -> 0 < delta <= 1 -> 1 < K ->
  prop6 epsilon lambda' lambda delta K.
Proof. exact Prop6.prop6_is_false. Qed.

(* It is false whenever Kδ ≥ 1 − λ′. *)
Theorem prop6_counterexample : forall epsilon lambda' lambda delta K,
  0 <= lambda' <= 1 -> 1 - lambda' <= K * delta -> ~ prop6 epsilon lambda' lambda delta K.
Proof. exact Prop6.prop6_counterexample. Qed.

(* The claim holds whenever Kδ < (λ − λ′)(1 − λ), with "regret Ω(T)" read as "regret that is not
   o(T)". The instances meet Assumption 2 by always leaving a unit that no request can use. *)
Theorem prop6_repaired : forall epsilon lambda' lambda delta K,
  is_epsilon epsilon -> 0 <= lambda' < lambda -> lambda <= 1 -> 0 < delta <= 1 -> 1 < K ->
  K * delta < (lambda - lambda') * (1 - lambda) -> prop6 epsilon lambda' lambda delta K.
Proof. exact Prop6Repaired.prop6_repaired. Qed.

(** * Our own theorems, about the algorithms of Ours.v *)

(* The guard at the trust 1 is online. For any prediction, it has regret O(√T) on i.i.d. requests.
   Under Assumption 1, if near-ties are rare and no use is tiny, it also has the bound of Theorem 1,
   part 2, with 2δ in place of δ. *)
Theorem theorem1_corrected : forall s delta, valid s -> 0 < delta <= 1 ->
  let earns prediction requests := sum (trusting_guard s delta prediction requests) reward in
  (forall prediction T, online s T (trusting_guard s delta prediction)) /\
  (exists C, forall P prediction (T : nat), is_arrival_law s P -> (0 < T)%nat ->
     regret s P T (earns prediction) <= C * root T) /\
  forall epsilon cases lambda, regular s epsilon cases -> 0 <= lambda <= 1 ->
    (forall prediction requests, cases prediction requests -> stationary s lambda delta requests) ->
    limsup_at_most (2 * delta * top_reward s) cases (fun prediction requests =>
      (1 - lambda) * benchmark s prediction requests - earns prediction requests).
Proof. exact Theorem1Corrected.theorem1_corrected. Qed.

(* Two families meet those hypotheses at δ = 1/20: the one on which the Main Algorithm fails with
   no ties, and the quiet burst with the prediction 1/2. *)
Theorem theorem1_corrected_examples : forall epsilon, is_epsilon epsilon ->
  (regular two_stocks epsilon (members carried_over [0; 0]) /\
   forall k, stationary two_stocks (3/100) (1/20) (carried_over k)) /\
  (regular (units (1/2) 1) epsilon (members quiet_burst [1/2]) /\
   forall k, stationary (units (1/2) 1) 0 (1/20) (quiet_burst k)).
Proof. exact Theorem1Corrected.theorem1_corrected_examples. Qed.

(* Around any online policy, the guard is online, and on every sequence it earns
   ω (1 − λ) PRD + (1 − ω) OPT/α*, less (2δT + 2 + lead) r̄, the allowance and the cost of rounding.
   Definition 1 is needed only at the prediction. *)
Theorem guard_earns : forall s prediction trust delta lead allowance (inner : policy) T,
  valid s -> 0 <= trust <= 1 -> 0 < delta <= 1 -> 0 <= lead -> 0 <= allowance ->
  let run requests := guarded s prediction trust delta lead allowance
    (play s inner [] (budget s requests) requests) requests in
  online s T run /\
  forall requests lambda, length requests = T -> Forall (possible s) requests -> 0 <= lambda <= 1 ->
    (forall cut, In cut (cuts delta T) ->
       (1 - lambda) * GRD s prediction requests <= both_sides (GRD s prediction) requests cut) ->
    trust * (1 - lambda) * GRD s prediction requests
    + (1 - trust) * optimum s requests / alpha_star s - guard_cost s delta lead allowance T
    <= sum (run requests) reward.
Proof. exact Guard.guard_earns. Qed.

(* Around mirror descent and with the proved allowances, on any finite law and for any prediction,
   the guard changes nothing and raises no alarm, except with probability 4^(−k). Its regret is at
   most Proposition 3's bound plus r̄T/4^k. *)
Theorem guard_regret : forall s P prediction trust delta start step T k,
  valid s -> is_arrival_law s P -> 0 <= trust <= 1 -> non_negative s start -> 0 < step ->
  let lead := proved_lead s step in
  let allowance := proved_allowance s start step T k in
  let proposed requests := plan_of (mirror_descent s start step (budget s requests) requests) in
  let run requests :=
    guarded s prediction trust delta lead allowance (proposed requests) requests in
  with_probability P T (1 - 1 / 4 ^ Z.of_nat k) (fun requests =>
    alarm s prediction trust delta lead allowance (proposed requests) requests = None /\
    run requests = proposed requests) /\
  regret s P T (fun requests => sum (run requests) reward)
  <= descent_cost s start step T (top_reward s) + top_reward s * T / 4 ^ Z.of_nat k.
Proof. exact GuardRegret.guard_regret. Qed.

(* With the step 1/√T, the lead and the cost of rounding are of order √T, and the allowance of
   order k√T. *)
Theorem guard_constants_are_of_order_root_T : forall s start (T k : nat), valid s -> (0 < T)%nat ->
  proved_lead s (1 / root T) <= root T * proved_lead s 1 /\
  proved_allowance s start (1 / root T) T k <= root T * proved_allowance s start 1 1 k /\
  rounding_cost s T <= root T * rounding_cost s 1.
Proof. exact GuardRegret.guard_constants_are_of_order_root_T. Qed.

(* Take any experts, each with a plan within its own stock, and any proposals. The shield keeps
   within the budget. It earns the experts' weighted reward, less its opening surplus, and less what
   their actions earn beyond the best sales that it was told of. *)
Theorem shield_keeps_its_promise : forall s best_sale (experts : law expert) proposals requests,
  valid s -> non_negative s best_sale -> Forall (possible s) requests ->
  Forall (fun x => 0 <= fst x) experts -> sum experts fst <= 1 -> In proposals (plans requests) ->
  (forall e, In e (outcomes experts) ->
     In (plan_by e) (plans requests) /\ within s (stock_of e) (plan_by e) = true) ->
  let plan := shield s best_sale experts proposals requests in
  within s (budget s requests) plan = true /\
  mean experts (fun e => sum (plan_by e) (fun a => reward a - beyond s best_sale a))
  - opening s best_sale experts requests <= sum plan reward.
Proof. exact Shield.shield_keeps_its_promise. Qed.

(* Around any policy the shield is online. If no action earns beyond the best sales, then on every
   sequence it earns ω PRD + (1 − ω) OPT/α*, less about √B/2 best sales of each resource. *)
Theorem shield_earns : forall s best_sale prediction trust (inner : policy) T,
  valid s -> non_negative s best_sale -> 0 <= trust <= 1 ->
  let run := shielded s best_sale prediction trust inner in
  online s T run /\
  forall requests, length requests = T -> Forall (possible s) requests ->
    (forall a, In a (concat requests) -> beyond s best_sale a <= 0) ->
    trust * GRD s prediction requests + (1 - trust) * optimum s requests / alpha_star s
    - shield_cost s best_sale T <= sum (run requests) reward.
Proof. exact Shield.shield_earns. Qed.

(* The blend of any online policies is online. If no action earns beyond the best sales, it earns
   the weighted mean of their rewards, less about √B/2 best sales of each resource. *)
Theorem blend_earns : forall s best_sale (mix : list (Q * policy)) T,
  valid s -> non_negative s best_sale -> Forall (fun x => 0 <= fst x) mix -> sum mix fst <= 1 ->
  let run requests := blend s best_sale
    (mapped (fun choose => play s choose [] (budget s requests) requests) mix) requests in
  online s T run /\
  forall requests, length requests = T -> Forall (possible s) requests ->
    (forall a, In a (concat requests) -> beyond s best_sale a <= 0) ->
    ALG s mix requests - shield_cost s best_sale T <= sum (run requests) reward.
Proof. exact Shield.blend_earns. Qed.

(* A rounded mixture needs no best sales. On every sequence it earns the weighted mean of its
   policies' rewards, less (α* + 1) r̄ √((m + 1) T)/2. *)
Theorem rounding_earns : forall s (mix : list (Q * policy)) T,
  valid s -> Forall (fun x => 0 <= fst x) mix -> sum mix fst <= 1 ->
  let mixed requests :=
    let played '(weight, choose) := (weight, play s choose [] (budget s requests) requests) in
    rounded s (map played mix) requests in
  online s T mixed /\
  forall requests, length requests = T -> Forall (possible s) requests ->
    ALG s mix requests - rounding_cost s T <= sum (mixed requests) reward.
Proof. exact Rounded.rounding_earns. Qed.

(* For each r, a rounded mixture of PRD and MDA earns both (r/α* + 1 − r) PRD and r OPT/α* on
   every sequence, less a bound that is of order √T with the step 1/√T. *)
Theorem frontier_is_attained : forall s prediction start step r T,
  valid s -> non_negative s start -> 0 < step -> 0 <= r <= 1 ->
  let mixed requests := rounded s
    [(1 - r, plan_of (greedy s prediction (budget s requests) requests));
     (r, plan_of (mirror_descent s start step (budget s requests) requests))] requests in
  let cost := rounding_cost s T + r * descent_cost s start step T (top_reward s / alpha_star s) in
  online s T mixed /\
  forall requests, length requests = T -> Forall (possible s) requests ->
    let earns := sum (mixed requests) reward in
    (1 - r * (1 - 1 / alpha_star s)) * GRD s prediction requests - cost <= earns /\
    r * optimum s requests / alpha_star s - cost <= earns.
Proof. exact FrontierAttained.frontier_is_attained. Qed.

(* For each point beyond the line there is a setting in which no algorithm attains it, even one that
   tosses coins and need be consistent only where the prediction earns OPT. The nearer the point is
   to the line, the larger that setting's ratio of rewards. *)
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
Proof. exact Frontier.frontier_is_not_passed. Qed.

(* On any requests, shaded greedy earns what greedy does at prices within e of the prediction, less
   e ḡ T (1 − σ)/σ, and less r̄ for each period in which the two cannot afford the same actions. *)
Theorem shading_earns : forall s requests prediction prices sigma,
  valid s -> Forall (possible s) requests -> 0 < sigma <= 1 ->
  let ours := shaded s sigma prediction in let stock := budget s requests in
  GRD s prices requests - GRD s ours requests
  <= l1_norm s (minus s prediction prices) * max_norm s (largest_use s) * length requests
     * (1 - sigma) / sigma + top_reward s * differing s prices ours stock stock requests.
Proof. exact Shading.shading_earns. Qed.

(* Under both assumptions, if uses are 0 or 1 and the predictions are bounded, then with σ = ε it
   earns OPT − o(T). *)
Theorem shading_earns_the_maximum : forall s epsilon cases bound,
  is_epsilon epsilon -> assumed s epsilon cases -> least_use s == 1 ->
  (forall prediction requests, cases prediction requests -> l1_norm s prediction <= bound /\
     forall a, In a (concat requests) -> each s (fun j => use a @ j == 0 \/ use a @ j == 1)) ->
  limsup_at_most 0 cases (fun prediction requests =>
    optimum s requests - GRD s (shaded s (epsilon (length requests)) prediction) requests).
Proof. exact Shading.shading_earns_the_maximum. Qed.

(* With one resource, the rule earns 1 − λ of what greedy does at any price within ε of the
   prediction, less max{1, ρ/g̲} (δT + 1) r̄ + 2εḡT + (2ḡ + ρ) r̄/g̲. *)
Theorem two_prices_earns : forall s requests prediction price epsilon lambda delta,
  valid s -> length (rate s) = 1%nat -> Forall (possible s) requests ->
  0 <= price -> Qabs (prediction - price) <= epsilon -> 0 <= lambda <= 1 -> 0 < delta <= 1 ->
  stationary s lambda delta requests -> let T := length requests in
  (1 - lambda) * GRD s [price] requests
  - earned (two_prices s prediction epsilon (budget s requests) requests)
  <= Qmax 1 (rate s @ 0 / least_use s) * (delta * T + 1) * top_reward s
     + 2 * epsilon * largest_use s @ 0 * T
     + (2 * largest_use s @ 0 + rate s @ 0) * top_reward s / least_use s.
Proof. exact TwoPrices.two_prices_earns. Qed.

(* So if ρ ≤ g̲, it has the bound of Theorem 1, part 2, with Assumption 1 alone. *)
Theorem two_prices_meet_theorem1b : forall s epsilon (cases : class) lambda delta,
  valid s -> length (rate s) = 1%nat -> rate s @ 0 <= least_use s ->
  is_epsilon epsilon -> assumption1 s epsilon cases -> 0 <= lambda <= 1 -> 0 < delta <= 1 ->
  (forall prediction requests, cases prediction requests ->
     Forall (possible s) requests /\ stationary s lambda delta requests) ->
  limsup_at_most (delta * top_reward s) cases (fun prediction requests =>
    (1 - lambda) * benchmark s prediction requests -
    earned (two_prices s (prediction@0) (epsilon (length requests)) (budget s requests) requests)).
Proof. exact TwoPrices.two_prices_meet_theorem1b. Qed.
