(** Our algorithms, which are not the paper's. Names are those of ours.py; this file holds no
    proofs. The first four return a plan: one action for each period. *)
From BothWorlds Require Export Model.

Definition plan_of (path : list period) := map taken path.

Section InOneSetting.
Variable s : setting.

(* On sequences of length T, the plan is that of an online policy, and so keeps within the
   budget. *)
Definition online (T : nat) (plan_on : list menu -> list action) := exists choose : policy,
  forall requests, length requests = T -> Forall (possible s) requests ->
    play s choose [] (budget s requests) requests = plan_on requests.

(** * Rounding a mixture of plans *)

(* An action's reward and uses, each as a share of the most that it can be. *)
Definition scaled (a : action) : vector :=
  reward a / top_reward s :: map (fun j => use a @ j / largest_use s @ j) (resources s).
Definition drift_bound (T : nat) := root (S (length (rate s)) * T) / 2. (* E = √((m + 1) T) / 2 *)

(* In each period, of the weighted actions on offer and declining, take the one that keeps our
   totals nearest to their weighted mean. The drift is the difference so far. *)
Fixpoint track (drift : vector) (offers : list (list (Q * action))) : list action :=
  match offers with
  | [] => []
  | offered :: later =>
      let after x :=
        map (fun i => Qred (drift@i + scaled x @ i - mean offered (fun a => scaled a @ i)))
            (seq 0 (S (length (rate s)))) in
      let size x := sum (after x) (fun d => d ^ 2) in
      let x := fold_left (fun best a => if size best <=? size a then best else a)
                         (outcomes offered) decline in
      x :: track (after x) later
  end.

(* Track weighted plans for T periods. Together they need the budget of [span] periods, and their
   weights shrink until that and the largest drift fit into the stock. *)
Definition rounded_within (stock : vector) (span T : nat) (mix : list (Q * list action)) :=
  let short j := 1 - (stock@j - drift_bound span * largest_use s @ j) / (rate s @ j * span) in
  let keep := Qmax 0 (1 - maximum (resources s) short) in
  track [] (map (fun t => map (fun '(weight, plan) => (keep * weight, nth t plan decline)) mix)
                (seq 0 T)).
Definition rounded (mix : list (Q * list action)) (requests : list menu) :=
  rounded_within (budget s requests) (length requests) (length requests) mix.
Definition rounding_cost (T : nat) := (1 + alpha_star s) * drift_bound T * top_reward s.

(** * The shield, and the blend *)

Record expert := Expert { stock_of : vector; plan_by : list action }.
Definition mapped {A B} (f : A -> B) (P : law A) : law B := map (fun x => (fst x, f (snd x))) P.
Definition advice (e : expert) := hd decline (plan_by e).
Definition advanced (e : expert) := Expert (minus s (stock_of e) (use (advice e))) (tl (plan_by e)).

(* Scarf's bound on the mean of (X − stock + 1)₊, and its least value over whole c from 1. *)
Definition scarf (gap variance c : Q) := (Qmax (gap + c) 0 ^ 2 + variance) / (4 * c).
Definition overshoot (gap variance : Q) :=
  let low := inject_Z (Z.max (Z.sqrt (Qfloor (gap ^ 2 + variance))) 1) in
  Qmin (scarf gap variance low) (scarf gap variance (low + 1)).
(* How much of the experts' weighted use may find our stock too short, with n periods left. *)
Definition risk {A} (experts : law A) (usable : A -> Q) (n : nat) (stock : Q) :=
  let claim := Qred (mean experts usable) in
  let variance := Qred (sum experts (fun x => fst x * (1 - fst x) * usable (snd x))) in
  if Qmin (sum experts (fun x => usable (snd x))) n <=? stock then 0
  else Qmin claim (overshoot (claim - stock + 1) variance).

Section Shield.
Variable best_sale : vector. (* for each resource, the most that one largest use of it earns *)

(* By how much an action earns more than that. *)
Definition beyond (a : action) := maximum (resources s) (fun j =>
  if use a @ j <=? 0 then 0 else reward a - best_sale@j * (use a @ j / largest_use s @ j)).
Definition reserve (stocks : law vector) (n : nat) (stock : vector) :=
  sum (resources s) (fun j => Qred (best_sale@j *
    risk stocks (fun theirs => Qmin (theirs@j / largest_use s @ j) n) n
         (stock@j / largest_use s @ j))).

(* Take each proposal that leaves the surplus over the promise at least as large as the reserve.
   Otherwise take, of declining and the experts' actions, the one that leaves most over. *)
Fixpoint shield_from (experts : law expert) stock (surplus : Q) (proposals : list action) :=
  match proposals with
  | [] => []
  | proposal :: later =>
      let offered := mapped advice experts in
      let stocks := mapped stock_of (mapped advanced experts) in
      let kept a := surplus + reward a - mean offered reward in
      let slack a := kept a - reserve stocks (length later) (minus s stock (use a)) in
      let safer best a := if fits s a stock && negb (slack a <=? slack best) then a else best in
      let x := if fits s proposal stock && (0 <=? slack proposal) then proposal
               else fold_left safer (outcomes offered) decline in
      x :: shield_from (mapped advanced experts) (minus s stock (use x))
                       (Qred (kept x + Qmax (- slack x) 0)) later
  end.

(* A resource that cannot run out costs nothing. *)
Definition at_stake (j : nat) := if largest_use s @ j <=? rate s @ j then 0 else best_sale@j.
Definition opening (experts : law expert) (requests : list menu) :=
  reserve (mapped stock_of experts) (length requests) (budget s requests)
  + 2 * maximum (resources s) at_stake.
Definition shield (experts : law expert) (proposals : list action) (requests : list menu) :=
  shield_from experts (budget s requests) (opening experts requests) proposals.

(* The largest reward, whatever the budget. At weight 1/α* these never overspend. *)
Definition top_action (request : menu) := taken (decide s request [] (largest_use s)).
Definition trusted (prediction : vector) (trust : Q) (requests : list menu) : law expert :=
  [(trust, Expert (budget s requests) (plan_of (greedy s prediction (budget s requests) requests)));
   ((1 - trust) / alpha_star s,
    Expert (entries s (fun j => largest_use s @ j * length requests)) (map top_action requests))].
(* A policy's proposals need keep within no budget. *)
Fixpoint wishes (choose : policy) (past requests : list menu) :=
  match requests with
  | [] => []
  | request :: later =>
      nth (choose past request) request decline :: wishes choose (past ++ [request]) later
  end.
Definition shielded prediction trust (inner : policy) (requests : list menu) :=
  shield (trusted prediction trust requests) (wishes inner [] requests) requests.
Definition blend (mix : list (Q * list action)) (requests : list menu) :=
  let offers := map (fun t => mapped (fun plan => nth t plan decline) mix) (seq 0 (length requests))
  in shield (mapped (Expert (budget s requests)) mix) (track [] offers) requests.

(* Where a budget is B largest uses, (1 + ⌈√(B + 2)⌉)/2 best sales; and two more in all. *)
Definition shield_cost (T : nat) :=
  sum (resources s) (fun j =>
    at_stake j * (1 + root (2 + floor (rate s @ j * T / largest_use s @ j))) / 2)
  + 2 * maximum (resources s) at_stake.
End Shield.

(** * The guard *)

Definition promise (trust : Q) (prediction : vector) (requests : list menu) :=
  trust * GRD s prediction requests +
  (1 - trust) * sum requests (fun request => reward (top_action request)) / alpha_star s.

(* From period t + 1 on, decline what would put spending more than [lead] periods ahead of pace. *)
Fixpoint capped (lead : Q) (T t : nat) (spent : vector) (proposals : list action) :=
  match proposals with
  | [] => []
  | a :: later =>
      let allowed := entries s (fun j => rate s @ j * Qmin (t + 1 + lead) T - spent@j) in
      let x := if fits s a allowed then a else decline in
      x :: capped lead T (S t) (plus s spent (use x)) later
  end.

(* The time of the last test that was passed, and of the first that fails. *)
Fixpoint first_failure (passes : nat -> bool) (passed : nat) (tests : list nat) :=
  match tests with
  | [] => None
  | t :: later => if passes t then first_failure passes t later else Some (passed, t)
  end.

Variables (prediction : vector) (trust delta lead allowance : Q).

(* After each cut of Definition 1, the reward must be within the allowance of the promise so far. *)
Definition alarm (proposals : list action) (requests : list menu) :=
  let T := length requests in
  let kept := capped lead T 0 [] proposals in
  let passes t :=
    promise trust prediction (firstn t requests) <=? sum (firstn t kept) reward + allowance in
  first_failure passes 0 (filter (fun t => t <? T)%nat (cuts delta T)).

(* After an alarm, mix greedy, as if started at the last test passed, with the largest rewards. *)
Definition guarded (proposals : list action) (requests : list menu) :=
  let T := length requests in
  let kept := capped lead T 0 [] proposals in
  match alarm proposals requests with
  | None => kept
  | Some (passed, t) =>
      let before := firstn t kept in
      let stock := entries s (fun j => budget s requests @ j - sum before (fun a => use a @ j)) in
      let rest := skipn passed requests in
      let followed := plan_of (greedy s prediction (budget s rest) rest) in
      before ++ rounded_within stock (T - passed) (T - t)
        [(trust, skipn (t - passed) followed);
         ((1 - trust) / alpha_star s, map top_action (skipn t requests))]
  end.
Definition guard_cost (T : nat) :=
  (2 * (delta * T + 1) + lead) * top_reward s + allowance + rounding_cost T.

End InOneSetting.

(* Mirror descent with this step never spends further ahead. *)
Definition proved_lead (s : setting) (step : Q) := maximum (resources s) (fun j =>
  (top_reward s / (step * rate s @ j) + largest_use s @ j) / rate s @ j).
(* On i.i.d. requests it falls further behind the promise with probability at most 4^(-k). *)
Definition proved_allowance (s : setting) (start : vector) (step : Q) (T k : nat) :=
  descent_cost s start step T (top_reward s) + k * (2 * root T + 2) * top_reward s.

(* The guard of the corrected Theorem 1. It has the trust 1, and wraps mirror descent from 0 with
   the step 1/√T. Its k is the least with 16^k ≥ T. *)
Definition trusting_guard (s : setting) (delta : Q) (prediction : vector) (requests : list menu) :=
  let T := length requests in
  let step := 1 / root T in
  let k := ((Nat.log2_up T + 3) / 4)%nat in
  guarded s prediction 1 delta (proved_lead s step) (proved_allowance s [] step T k)
    (plan_of (mirror_descent s [] step (budget s requests) requests)) requests.

(* The requests with two actions that tie where each price is within [radius] of its prediction. *)
Definition near_ties (s : setting) (radius : Q) (prediction : vector) :=
  close_calls s (entries s (fun j => Qmax (prediction@j - radius) 0))
                (entries s (fun j => prediction@j + radius)).
(* Assumption 1 holds, o(T) requests have a near-tie, and no positive use is tiny. *)
Definition regular (s : setting) (epsilon : nat -> Q) (cases : class) :=
  assumption1 s epsilon cases /\
  limsup_at_most 0 cases (fun prediction requests =>
    near_ties s (epsilon (length requests)) prediction requests) /\
  exists least, 0 < least /\ forall prediction requests, cases prediction requests ->
    non_negative s prediction /\ Forall (possible s) requests /\
    forall a, In a (concat requests) -> each s (fun j => use a @ j == 0 \/ least <= use a @ j).

(** * Two rules for a prediction that meets Assumption 1 *)

Definition shaded (s : setting) (sigma : Q) (prediction : vector) :=
  entries s (fun j => (1 - sigma) * prediction@j).
(* The number of periods in which greedy at two prices cannot afford the same actions. *)
Fixpoint differing (s : setting) (prices rival stock rival_stock : vector) (requests : list menu) :=
  match requests with
  | [] => 0
  | request :: later =>
      (if forallb (fun a => eqb (fits s a stock) (fits s a rival_stock)) request then 0 else 1) +
      differing s prices rival (remaining_after (decide s request prices stock))
                               (remaining_after (decide s request rival rival_stock)) later
  end.

(* For one resource: the higher price while spending is ahead of pace, and else the lower. *)
Fixpoint two_prices s (prediction epsilon : Q) (stock : vector) (requests : list menu) :=
  match requests with
  | [] => []
  | request :: later =>
      let on_pace := rate s @ 0 * length requests <=? stock@0 in
      let price := if on_pace then Qmax (prediction - epsilon) 0 else prediction + epsilon in
      let p := decide s request [price] stock in
      p :: two_prices s prediction epsilon (remaining_after p) later
  end.
