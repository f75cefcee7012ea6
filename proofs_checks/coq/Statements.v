(** Our verdict on each claim of the paper, and our repairs. Only the statements need reading: each
    proof is one line that points into proofs/. Those files are required and not imported, so every
    name here means what Model.v and Families.v say. Examples.v meets each theorem's hypotheses. *)
From BothWorlds Require Import Model Families.
From BothWorlds Require Lemma1 Lemma2 Prop1 Prop1Repaired Observation1 Prop2 Prop3 Prop4 Prop5 Table1
  Prop6 Prop6Repaired Prop7 Prop8 Lemma3 Descent Lemma4 Lemma5 CloseCalls Lemma6 Theorem1a Theorem1b.

(** * Theorem 1, part 1, and Proposition 7: regret on i.i.d. requests *)

(* Regret is Õ(max{T^(1/2 - a), 1}), where the prediction has accuracy a on every path. *)
Definition keeps_accuracy s (P : nat -> law menu) (prediction : nat -> vector) (error : nat -> Q)
    (reward_on : nat -> list menu -> Q) :=
  valid s -> (forall T, is_arrival_law s (P T) /\ non_negative s (prediction T)) ->
  (forall given requests, drawn P prediction given requests ->
     accurate s (error (length requests)) given requests) ->
  exists C k, for_large (fun T =>
    regret s (P T) T (reward_on T) <= polylog C k T * Qmax (root T * error T) 1).

(* The claim is false for every δ and ε, even if L and the first step are chosen to suit the law. *)
Theorem theorem1a_is_false : forall epsilon delta, is_epsilon epsilon -> 0 < delta <= 1 ->
  ~ forall s P prediction error, assumed s epsilon (drawn P prediction) ->
    exists log_term allowance first_step, keeps_accuracy s P prediction error (fun T =>
      MainALG s log_term (prediction T) delta (allowance T) (first_step T) (epsilon T)).
Proof. exact Theorem1a.theorem1a_is_false. Qed.

(* No other algorithm has that regret either, even one that tosses coins and is told the law. *)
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

(* The claim is false, even if the first step is chosen to suit the law. *)
Theorem prop7_is_false : ~ forall s P prediction error, exists log_term first_step,
  keeps_accuracy s P prediction error (fun T => SA s log_term (prediction T) (first_step T)).
Proof. exact Prop7.prop7_is_false. Qed.

(* However small the error, there is a law for each T on which every algorithm has regret at least
   √T/2000 − 1. We read the accuracy as a bound on the error, which holds on every path. *)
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

(* The claim fails with one resource too, at λ = 0 and δ = 1/20, whenever the switch comes. *)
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

(* On any requests, AA has the bound of Proposition 3, part 2, at its step ε/T. *)
Theorem lemma4_repaired : forall s requests prediction epsilon, let T := length requests in
  valid s -> Forall (possible s) requests -> non_negative s prediction -> 0 < epsilon / T ->
  optimum s requests / alpha_star s - AA s prediction epsilon requests
  <= descent_cost s prediction (epsilon / T) T (top_reward s / alpha_star s).
Proof. intros s requests prediction epsilon T. apply Prop3.prop3b. Qed.

(* On any requests, AA and greedy at any prices differ by at most 3N (1 + κ)^m r̄, where N counts the
   close calls in the box that holds those prices and all that ε can reach. *)
Theorem lemma5_repaired : forall s requests prediction prices epsilon least,
  valid s -> Forall (possible s) requests -> non_negative s prediction -> non_negative s prices ->
  0 <= epsilon -> 0 < least ->
  (forall a, In a (concat requests) -> each s (fun j => use a @ j == 0 \/ least <= use a @ j)) ->
  Qabs (GRD s prices requests - AA s prediction epsilon requests)
  <= close_call_cost s prediction prices epsilon least requests.
Proof. exact CloseCalls.lemma5_repaired. Qed.

(* If the box holds a perfect dual, AA is short of OPT by at most 3N (1 + κ)^m r̄ and Proposition 1's
   constant. *)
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

(* With one resource, if no price is a tie in two requests, some price earns OPT − 2r̄. With more
   resources the repair has evidence only. *)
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

(* On any one finite law, the probability is at least 1 − 1/T² once T is large. How large depends on
   the law, and the theorem does not say. *)
Theorem prop2 : forall s P lambda delta,
  valid s -> is_arrival_law s P -> 0 < lambda <= 1 -> 0 < delta <= 1 ->
  for_large (fun T => with_probability P T (1 - 1 / T ^ 2) (stationary s lambda delta)).
Proof. exact Prop2.prop2. Qed.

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

(* The claim is false for every first step. *)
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
  step * (T - 4) / 8 <= dual_regret s [1] (stochastic_arrival s log_term [1] step (budget s ones) ones).
Proof. exact Lemma3.lemma3_counterexample. Qed.

(* With a fixed step η, the dual regret against any prices μ is at most ‖μ − μ₁‖²/2η + ηTG²/2. *)
Theorem lemma3_repaired : forall s requests start rival step,
  valid s -> Forall (possible s) requests -> non_negative s start -> non_negative s rival ->
  0 < step ->
  dual_regret s rival (mirror_descent s start step (budget s requests) requests)
  <= distance s rival start / (2 * step) + step * length requests * gradient_bound s / 2.
Proof. exact Descent.lemma3_repaired. Qed.

(* The bound holds within any number of steps, if each state has finitely many successors. Over
   unbounded time that gives ≤ where the paper has <. *)
Theorem lemma6 : forall (A : Type) (next : A -> law A) (x y : A -> Q) c epsilon mu start steps,
  0 < c -> 0 < epsilon < 1 -> 0 < mu ->
  (forall state, is_law (next state) /\ 0 <= x state <= c /\ 0 <= y state <= c /\
                 mean (next state) x <= mean (next state) y) ->
  let gain state := x state / (1 + epsilon) - y state / (1 - epsilon) in
  below_exp (crossing next gain steps start (epsilon * mu * c)) (epsilon ^ 2 * mu).
Proof. exact Lemma6.lemma6. Qed.

(** * Propositions 5 and 6, and Table 1: what no algorithm earns *)

(* For every whole α* and K > 1, every algorithm earns at most OPT/(α* − (α* − 1)/K) on one of the
   rising sequences, whatever its prediction. That tends to OPT/α* as K grows. *)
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

(* In one of the two worlds it is short by about T/4, less the few dear requests. *)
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
   o(T)". The instances meet Assumption 2 by always leaving one odd unit. *)
Theorem prop6_repaired : forall epsilon lambda' lambda delta K,
  is_epsilon epsilon -> 0 <= lambda' < lambda -> lambda <= 1 -> 0 < delta <= 1 -> 1 < K ->
  K * delta < (lambda - lambda') * (1 - lambda) -> prop6 epsilon lambda' lambda delta K.
Proof. exact Prop6Repaired.prop6_repaired. Qed.
