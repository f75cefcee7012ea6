(** How the model's results are written as lists of numbers, to be compared with runs.json.
    No theorem depends on this file. *)
From BothWorlds Require Export Ours.

Definition agree (model ours : list Q) :=
  (length model =? length ours)%nat && forallb (fun '(x, y) => Qeq_bool x y) (combine model ours)
  = true.
(* The kernel does the computing, at Qed. *)
Ltac confirm := vm_cast_no_check (eq_refl true).

Definition arriving (menus : list menu) (kinds : list nat) := map (fun i => nth i menus []) kinds.
Definition total {A} (items : list A) (f : A -> Q) := fold_left (fun x a => Qred (x + f a)) items 0.
Definition listed (found : option Q) := match found with Some x => [x] | None => [] end.

Definition course s (path : list period) :=
  map (fun p => reward (taken p)) path ++
  map (fun j => total path (fun p => prices_of p @ j)) (resources s) ++
  map (fun j => total path (fun p => remaining_after p @ j)) (resources s).

Definition actions (request : menu) :=
  rational (length request) :: flat_map (fun a => reward a :: use a) request.
Definition spelled s (requests : list menu) := budget s requests ++ flat_map actions requests.
Definition spelled_law (P : law menu) := flat_map (fun x => fst x :: actions (snd x)) P.

(* ln x for x >= 1, to about six places, from ln y = 2 artanh ((y - 1) / (y + 1)). *)
Definition clipped (x : Q) := Qfloor (x * 10000000) # 10000000.
Definition ln_near_1 (y : Q) :=
  let z := clipped ((y - 1) / (y + 1)) in
  total (seq 0 6) (fun i => clipped (2 * z ^ Z.of_nat (2 * i + 1) / (2 * i + 1))).
Definition ln (x : Q) :=
  let k := Z.log2 (Qfloor x) in clipped (inject_Z k * (6931472 # 10000000) + ln_near_1 (x / 2 ^ k)).
Definition log_term (T t : nat) := ln (60 * T * ln (6 * t) ^ 2).

Definition in_turn (count : nat) : policy := fun past _ => (length past mod count)%nat.

Definition depletion_times s (turns : list vector) (requests : list menu) :=
  let prices := map (fun t => nth (t mod length turns) turns []) (seq 0 (length requests)) in
  let path := follow s prices (budget s requests) requests in
  map (fun j => rational (depletion_time s j path)) (resources s).

(* The least λ with which Definition 1 holds at these prices. *)
Definition least_lambda s (delta : Q) (tried : list vector) (requests : list menu) :=
  maximum tried (fun prices =>
    let whole := GRD s prices requests in
    maximum (cuts delta (length requests)) (fun cut =>
      (whole - both_sides (GRD s prices) requests cut) / whole)).

(* Each period's reward; then each resource's use, with period t counted t times. *)
Definition planned s (plan : list action) :=
  map reward plan ++
  map (fun j => total (combine (seq 1 (length plan)) plan) (fun '(t, a) => t * use a @ j))
      (resources s).
Definition descents s (start : vector) (steps : list Q) (requests : list menu) :=
  map (fun step => plan_of (mirror_descent s start step (budget s requests) requests)) steps.
Definition alarm_time (found : option (nat * nat)) :=
  match found with Some (_, t) => [rational t] | None => [] end.
