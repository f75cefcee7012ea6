(** The counterexamples, each with its setting: [Setting ρ r̄ ḡ g̲]. This file holds no proofs.
    Each family has a twin of the same name in its claim's Python file. *)
From BothWorlds Require Export Model.

Definition unit (worth : Q) : menu := [Action worth [1]]. (* one unit of the only resource *)
Definition idle : menu := [].
Definition units (rho top : Q) := Setting [rho] top [1] 1.
(* So many periods of one request, then so many of the next. *)
Definition phases (runs : list (nat * menu)) :=
  flat_map (fun '(n, request) => repeat request n) runs.
(* The class of a family's members, all with one prediction. *)
Definition members (family : nat -> list menu) (prediction : vector) : class :=
  fun given requests => given = prediction /\ exists k, requests = family k.

(* Proposition 1, in [units (2/3) 2]. A fixed price takes all the ones or none. *)
Definition ones_then_twos (k : nat) := phases [((2 * k)%nat, unit 1); (k, unit 2)].

(* Observation 1, in [units (1/2) 2]. No fixed price saves a unit for the end. *)
Definition late_request (k : nat) :=
  phases [((4 * k)%nat, unit 1); ((3 * k)%nat, idle); (k, unit 2)].

(* Proposition 2, in [units (1/2) 1]. About one request is worth 1, and the rest next to nothing. *)
Definition tiny_and_rare (T : nat) : law menu := [(1 - 1 / T, unit (1 / T)); (1 / T, unit 1)].

(* Proposition 5: of [count] phases of n periods, the first [active] are worth 1, K, K², ... *)
Definition rising (K : Q) (n count active : nat) :=
  phases (map (fun i => (n, if (i <? active)%nat then unit (K ^ Z.of_nat i) else idle))
              (seq 0 count)).

(* Table 1's entry. Two worlds share their first half; the prediction is 1 + error. *)
Definition in_pairs := Setting [1] 4 [2] 1.
Definition equally_accurate (half few : nat) (error : Q) (rich : bool) := phases
  [(few, [Action (2 + 4 * error) [2]]); ((half - few)%nat, [Action 2 [2]]);
   (half, if rich then [Action 4 [2]] else idle); (1%nat, unit 2)].

(* Lemma 4. The two actions tie at the prediction (1, 1/2). *)
Definition uneven_rates := Setting [1; 3] 1 [1; 1] 1.
Definition two_resources (T : nat) := repeat [Action 1 [1; 0]; Action (1/2) [0; 1]] T.

(* Lemma 5 and Proposition 8, in [units (1/2) 1]. The budget covers the burst. *)
Definition burst (k : nat) := phases [(k, unit 1); (k, idle); (2%nat, unit 1)].

(* Propositions 4 and 7, and Theorem 1(1). A coin sets an order's size to 1, or up to 3, at 2 a
   unit. Each order can be topped up by as much as width / T, at just under 1 a unit. *)
Definition orders := Setting [2] 7 [4] 1.
Definition topped_up (T width : nat) (error size : Q) : menu :=
  map (fun i : nat => let q := i / T in Action (2 * size + q - error * q ^ 2) [size + q])
      (seq 0 (S width)).
Definition top_ups (T width : nat) (error : Q) : law menu :=
  let order := topped_up T width error in [(1/2, order 1); (1/2, order 3 ++ order 1)].

(* Theorem 1(1), in [units (1/2) 1]. The prediction 1/2 earns OPT on every path. *)
Definition coin : law menu := [(1/2, idle); (1/2, unit 1)].

(* Theorem 1(2), with no ties. A block has 38k periods, and the prediction is (0, 0). *)
Definition two_stocks := Setting [1; 1] 10000 [38; 38] 1.
Definition carried_over (k : nat) := phases
  [((38 * k)%nat, [Action 10000 [1; 2]]); ((38 * k)%nat, idle);
   ((19 * k)%nat, [Action 4000 [38; 1]]); ((19 * k)%nat, [Action 100 [1; 38]]);
   ((17 * 38 * k)%nat, [Action 10000 [0; 1]])].

(* Theorem 1(2), with one resource, in [units (1/2) 1]. A block has 2k periods. *)
Definition quiet_burst (k : nat) :=
  phases [((20 * k)%nat, idle); ((10 * k)%nat, unit 1); ((10 * k)%nat, idle)].
