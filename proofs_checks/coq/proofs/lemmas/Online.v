(** MDA, SA and MainALG are online policies, so a lower bound for every policy holds for them.

    A way of making plans is causal if its first t actions depend only on the first t requests.
    Its policy fills the unknown future with empty requests, makes the plan, and names the place of
    the present action. If the plans are feasible, that action always fits. *)
From BothWorlds Require Export Basics.

(** * Lists with the same beginning *)

Definition agree {A} (t : nat) (l l' : list A) := length l = length l' /\ firstn t l = firstn t l'.

Section Agree.
Context {A : Type}.
Implicit Types l : list A.

Lemma agree_early t n l l' : agree t l l' -> (n <= t)%nat -> firstn n l = firstn n l'.
Proof. intros [_ E] L. now rewrite <- (Nat.min_l n t L), <- !firstn_firstn, E. Qed.

Lemma agree_firstn t n l l' : agree t l l' -> agree t (firstn n l) (firstn n l').
Proof.
  intros H. split; [now rewrite !firstn_length, (proj1 H)|].
  rewrite !firstn_firstn. apply (agree_early t); [exact H | lia].
Qed.

Lemma agree_skipn t n l l' :
  agree t l l' -> (n <= t)%nat -> agree (t - n) (skipn n l) (skipn n l').
Proof.
  intros [L E] N. split; [now rewrite !skipn_length, L|].
  now rewrite <- !skipn_firstn_comm, E.
Qed.

Lemma agree_app t front l l' : agree (t - length front) l l' -> agree t (front ++ l) (front ++ l').
Proof. intros [L E]. split; [now rewrite !app_length, L | now rewrite !firstn_app, E]. Qed.

Lemma agree_cons t x x' l l' : agree (S t) (x :: l) (x' :: l') <-> x = x' /\ agree t l l'.
Proof. unfold agree. simpl. split; [intros [[=] [=]] | intros (-> & -> & ->)]; auto. Qed.

Lemma nth_early t : forall n default l, (t < n)%nat -> nth t (firstn n l) default = nth t l default.
Proof. induction t; intros [|n] default [|x l] L; try easy. apply IHt. lia. Qed.
End Agree.

Definition causal {B} (run : list menu -> list B) := forall t requests requests',
  agree t requests requests' -> firstn t (run requests) = firstn t (run requests').

(** * The policy of a causal way of making plans *)

Definition same_action (a b : action) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

Fixpoint place (a : action) (request : menu) : nat :=
  match request with
  | [] => O
  | b :: others => if same_action a b then O else S (place a others)
  end.

Lemma nth_place a request : In a (decline :: request) -> nth (place a request) request decline = a.
Proof.
  induction request as [|b others IH]; simpl in *; [tauto|].
  destruct (same_action a b) as [->|N]; [easy|]. intros [E|[E|I]]; auto. congruence.
Qed.

Definition policy_of (run : list menu -> list action) (T : nat) : policy := fun past request =>
  let guess := past ++ request :: repeat [] (T - S (length past)) in
  place (nth (length past) (run guess) decline) request.

Lemma policy_of_place run past request later : causal run ->
  let requests := past ++ request :: later in
  policy_of run (length requests) past request =
  place (nth (length past) (run requests) decline) request.
Proof.
  intros C requests. unfold policy_of. f_equal.
  rewrite <- (nth_early _ (S (length past))), (C _ _ requests); [apply nth_early; lia | | lia].
  apply agree_app. replace (S (length past) - length past)%nat with 1%nat by lia.
  apply agree_cons. repeat split. unfold requests. rewrite repeat_length, app_length. simpl. lia.
Qed.

Section Online.
Variable s : setting.
Hypothesis V : valid s.

Lemma plan_use_nonneg requests plan j : Forall (possible s) requests -> is_plan requests plan ->
  In j (resources s) -> 0 <= sum plan (fun a => use a @ j).
Proof.
  intros F P J. induction P as [|r a later plan I _ IH]; simpl; [lra|].
  destruct (proj2 (possible_bounds s r a V (Forall_inv F) I) j J).
  specialize (IH (Forall_inv_tail F)). lra.
Qed.

Lemma play_rest_of_plan run : causal run -> forall later plan past played stock,
  run (past ++ later) = played ++ plan -> length played = length past ->
  Forall (possible s) later -> feasible s stock later plan ->
  play s (policy_of run (length (past ++ later))) past stock later = plan.
Proof.
  intros C later plan past played stock E L F [P W]. revert past played stock E L W.
  induction P as [|r a later plan I P IH]; intros; [reflexivity|]. apply Forall_inv_tail in F.
  assert (Fits : fits s a stock = true).
  { apply fits_spec. intros j J. specialize (W j J). simpl in W.
    pose proof (plan_use_nonneg later plan j F P J). lra. }
  cbn [play]. rewrite policy_of_place, E, <- L, nth_middle, nth_place, Fits by auto. f_equal.
  change (r :: later) with ([r] ++ later) in *. rewrite app_assoc in *.
  apply (IH F _ (played ++ [a])).
  - now rewrite <- (app_assoc played).
  - now rewrite !app_length, L.
  - intros j J. specialize (W j J). simpl in W. rewrite minus_at by auto. lra.
Qed.

Theorem causal_is_played run requests : causal run -> Forall (possible s) requests ->
  feasible s (budget s requests) requests (run requests) ->
  play s (policy_of run (length requests)) [] (budget s requests) requests = run requests.
Proof. intros C. now apply (play_rest_of_plan run C requests _ [] []). Qed.

(** * Paths that keep within a stock *)

Definition unspent (path : list period) := last (map remaining_after path) [].
Definition spends (stock : vector) (requests : list menu) (path : list period) :=
  is_plan requests (map taken path) /\ non_negative s (unspent path) /\
  each s (fun j => sum path (fun p => use (taken p) @ j) + unspent path @ j <= stock@j).

Lemma spends_length stock requests path :
  spends stock requests path -> length path = length requests.
Proof. intros [P _]. rewrite <- (map_length taken). now apply plan_length. Qed.

Lemma spends_feasible stock requests path :
  spends stock requests path -> feasible s stock requests (map taken path).
Proof.
  intros (P & N & W). split; [exact P|]. intros j J. rewrite sum_map.
  specialize (N j J). specialize (W j J). cbv beta in *. lra.
Qed.

Lemma spends_nil stock : non_negative s stock -> spends stock [] [].
Proof.
  intros N. split; [constructor|].
  split; intros j J; specialize (N j J); destruct j; simpl in *; lra.
Qed.

Lemma unspent_app path more : more <> [] -> unspent (path ++ more) = unspent more.
Proof.
  intros H. destruct (exists_last H) as (front & p & ->).
  unfold unspent. rewrite app_assoc, !map_app. simpl. now rewrite !last_last.
Qed.

Lemma spends_cons stock request prices later path : let p := decide s request prices stock in
  non_negative s stock -> spends (remaining_after p) later path ->
  spends stock (request :: later) (p :: path).
Proof.
  intros p N (P & U & W). split; [constructor; [apply decide_in | exact P]|].
  pose proof (decide_remaining s request prices stock) as R. fold p in R. cbv zeta in R.
  destruct path as [|q path].
  - change (unspent [p]) with (remaining_after p). split; [now apply decide_nonneg|].
    intros j J. rewrite sum_cons, sum_nil, R by auto. lra.
  - change (unspent (p :: q :: path)) with (unspent (q :: path)). split; [exact U|].
    intros j J. specialize (W j J). cbv beta in W. rewrite R in W by auto. rewrite sum_cons. lra.
Qed.

Lemma refill_nonneg stock block :
  non_negative s stock -> non_negative s (plus s stock (budget s block)).
Proof.
  intros N j J. rewrite plus_at by auto.
  apply (Qplus_le_compat 0 _ 0); [now apply N | now apply budget_nonneg].
Qed.

(* A block gets its own budget, and what the periods before it left. *)
Lemma spends_app past path block more : spends (budget s past) past path ->
  spends (plus s (unspent path) (budget s block)) block more ->
  spends (budget s (past ++ block)) (past ++ block) (path ++ more).
Proof.
  intros H (P' & U' & W'). destruct more as [|p more]; [inversion P'; now rewrite !app_nil_r|].
  destruct H as (P & _ & W). unfold spends. rewrite unspent_app, map_app by easy.
  split; [now apply Forall2_app|]. split; [exact U'|].
  intros j J. specialize (W j J). specialize (W' j J). cbv beta in *.
  rewrite plus_at in W' by auto. rewrite budget_at in * by auto.
  rewrite sum_app, app_length, rational_add. lra.
Qed.

(* The policy that makes the decisions of [run] on T requests, as a law. *)
Definition as_policy (run : list menu -> list period) (T : nat) : law policy :=
  [(1, policy_of (fun requests => map taken (run requests)) T)].

Lemma as_policy_is_law run T : is_law (as_policy run T).
Proof. split; [reflexivity | now repeat constructor]. Qed.

Lemma as_policy_earns run requests : causal run -> Forall (possible s) requests ->
  spends (budget s requests) requests (run requests) ->
  earned (run requests) == ALG s (as_policy run (length requests)) requests.
Proof.
  intros C F H. unfold ALG, as_policy, mean. rewrite sum_cons, sum_nil. cbn [fst snd].
  rewrite causal_is_played; auto using spends_feasible.
  - rewrite sum_map. unfold earned. lra.
  - intros t l l' A. now rewrite !firstn_map, (C t l l').
Qed.

Lemma budget_agree t requests requests' :
  agree t requests requests' -> budget s requests = budget s requests'.
Proof. intros [L _]. unfold budget. now rewrite L. Qed.

(** * Mirror descent *)

Lemma mirror_descent_spends step requests : forall prices stock, non_negative s stock ->
  spends stock requests (mirror_descent s prices step stock requests).
Proof.
  induction requests as [|r later IH]; intros prices stock N; [now apply spends_nil|].
  apply spends_cons; auto using decide_nonneg.
Qed.

Lemma mirror_descent_causal step t : forall prices stock l l', agree t l l' ->
  agree t (mirror_descent s prices step stock l) (mirror_descent s prices step stock l').
Proof.
  assert (L : forall l prices stock, length (mirror_descent s prices step stock l) = length l).
  { induction l; simpl; auto. }
  induction t; intros prices stock l l' A; [split; [rewrite !L; apply A | easy]|].
  destruct l, l'; try now destruct A.
  apply agree_cons in A as [<- A]. apply agree_cons. auto.
Qed.

Definition MDA_policy start step :=
  as_policy (fun requests => mirror_descent s start step (budget s requests) requests).

Theorem MDA_is_online start step requests : Forall (possible s) requests ->
  MDA s start step requests == ALG s (MDA_policy start step (length requests)) requests.
Proof.
  intros F. unfold MDA_policy. rewrite <- as_policy_earns; [reflexivity | | exact F |].
  - intros t l l' A. rewrite (budget_agree t l l' A). now apply mirror_descent_causal.
  - now apply mirror_descent_spends, budget_nonneg.
Qed.

(** * Algorithm 2 *)

(* The loop of [stochastic_arrival], with any rule for tuning the step. *)
Definition tuned_descent (tune : list menu -> Q -> Q) :=
  fix run seen prices step remaining (future : list menu) :=
    match future with
    | [] => []
    | request :: later =>
        let p := decide s request prices remaining in
        let seen := seen ++ [request] in
        p :: run seen (next_prices s step p) (tune seen step) (remaining_after p) later
    end.

Lemma tuned_descent_spends tune requests : forall seen prices step stock, non_negative s stock ->
  spends stock requests (tuned_descent tune seen prices step stock requests).
Proof.
  induction requests as [|r later IH]; intros seen prices step stock N; [now apply spends_nil|].
  apply spends_cons; auto using decide_nonneg.
Qed.

Lemma tuned_descent_causal tune t : forall seen prices step stock l l', agree t l l' ->
  agree t (tuned_descent tune seen prices step stock l)
          (tuned_descent tune seen prices step stock l').
Proof.
  assert (L : forall l seen prices step stock,
    length (tuned_descent tune seen prices step stock l) = length l).
  { induction l; simpl; auto. }
  induction t; intros seen prices step stock l l' A; [split; [rewrite !L; apply A | easy]|].
  destruct l, l'; try now destruct A.
  apply agree_cons in A as [<- A]. apply agree_cons. auto.
Qed.

Variables (log_term : nat -> nat -> Q) (prediction : vector).

Lemma stochastic_arrival_spends first_step stock requests : non_negative s stock ->
  spends stock requests (stochastic_arrival s log_term prediction first_step stock requests).
Proof. apply tuned_descent_spends. Qed.

Lemma stochastic_arrival_causal first_step stock t l l' : agree t l l' ->
  agree t (stochastic_arrival s log_term prediction first_step stock l)
          (stochastic_arrival s log_term prediction first_step stock l').
Proof. intros A. unfold stochastic_arrival. rewrite (proj1 A). now apply tuned_descent_causal. Qed.

Definition SA_policy first_step := as_policy (fun requests =>
  stochastic_arrival s log_term prediction first_step (budget s requests) requests).

Theorem SA_is_online first_step requests : Forall (possible s) requests ->
  SA s log_term prediction first_step requests ==
  ALG s (SA_policy first_step (length requests)) requests.
Proof.
  intros F. unfold SA_policy. rewrite <- as_policy_earns; [reflexivity | | exact F |].
  - intros t l l' A. rewrite (budget_agree t l l' A). now apply stochastic_arrival_causal.
  - now apply stochastic_arrival_spends, budget_nonneg.
Qed.

(** * Algorithm 4 *)

Variables delta allowance first_step epsilon : Q.

(* The loop of [main_algorithm]. *)
Definition main_loop (T : nat) (requests : list menu) :=
  fix run (blocks : nat) (path : list period) :=
    let rest := skipn (length path) requests in
    match blocks, rest with
    | O, _ | _, [] => path
    | S blocks, _ =>
        if optimum s (firstn (length path) requests) - earned path <=? allowance then
          let block := firstn (Nat.max 1 (floor (delta * T))) rest in
          let stock := plus s (unspent path) (budget s block) in
          run blocks (path ++ stochastic_arrival s log_term prediction first_step stock block)
        else
          let stock := plus s (unspent path) (budget s rest) in
          path ++ adversarial_arrival s prediction epsilon T stock rest
    end.

(* Each block has at least one period, so [blocks] of them reach the end. *)
Lemma main_loop_spends T blocks : forall past rest path, (length rest <= blocks)%nat ->
  spends (budget s past) past path ->
  spends (budget s (past ++ rest)) (past ++ rest) (main_loop T (past ++ rest) blocks path).
Proof.
  induction blocks as [|blocks IH]; intros past rest path L H.
  { destruct rest; [now rewrite app_nil_r | simpl in L; lia]. }
  cbn [main_loop]. rewrite (spends_length _ _ _ H), skipn_app, skipn_all, Nat.sub_diag.
  cbn [skipn app]. destruct rest as [|r later] eqn:E; [now rewrite app_nil_r|].
  rewrite <- E in *. destruct (_ <=? allowance).
  - set (n := Nat.max 1 _).
    replace (past ++ rest) with ((past ++ firstn n rest) ++ skipn n rest)
      by now rewrite <- app_assoc, firstn_skipn.
    apply IH; [rewrite skipn_length; lia|].
    apply spends_app, stochastic_arrival_spends, refill_nonneg, H. exact H.
  - apply spends_app, mirror_descent_spends, refill_nonneg, H. exact H.
Qed.

Lemma main_loop_keeps T requests t blocks : forall path, (t <= length path)%nat ->
  firstn t (main_loop T requests blocks path) = firstn t path.
Proof.
  assert (K : forall path more : list period,
    (t <= length path)%nat -> firstn t (path ++ more) = firstn t path).
  { intros path more L. rewrite firstn_app, (proj2 (Nat.sub_0_le _ _) L). apply app_nil_r. }
  induction blocks as [|blocks IH]; intros path L; [reflexivity|]. cbn [main_loop].
  destruct (skipn _ _); [reflexivity|]. destruct (_ <=? allowance); [|auto].
  rewrite IH; [auto | rewrite app_length; lia].
Qed.

Lemma main_loop_causal T t l l' blocks : agree t l l' -> forall path path', agree t path path' ->
  firstn t (main_loop T l blocks path) = firstn t (main_loop T l' blocks path').
Proof.
  intros A. induction blocks as [|blocks IH]; intros path path' [L E]; [exact E|].
  destruct (Nat.le_ge_cases t (length path)) as [Late|Early].
  { now rewrite !main_loop_keeps by lia. }
  rewrite !firstn_all2 in E by lia. subst path'.
  cbn [main_loop]. rewrite (agree_early t _ l l' A Early).
  pose proof (agree_skipn t _ l l' A Early) as R.
  destruct (skipn _ l), (skipn _ l'); try now destruct R.
  destruct (_ <=? allowance).
  - apply (agree_firstn _ (Nat.max 1 (floor (delta * T)))) in R. rewrite (budget_agree _ _ _ R).
    now apply IH, agree_app, stochastic_arrival_causal.
  - rewrite (budget_agree _ _ _ R). now apply agree_app, mirror_descent_causal.
Qed.

Definition MainALG_policy :=
  as_policy (main_algorithm s log_term prediction delta allowance first_step epsilon (optimum s)).

Theorem MainALG_is_online requests : Forall (possible s) requests ->
  MainALG s log_term prediction delta allowance first_step epsilon requests ==
  ALG s (MainALG_policy (length requests)) requests.
Proof.
  intros F. apply as_policy_earns; [|exact F|].
  - intros t l l' A. unfold main_algorithm. rewrite (proj1 A).
    now apply (main_loop_causal (length l') t l l').
  - apply (main_loop_spends (length requests) (length requests) [] requests []); [lia|].
    now apply spends_nil, budget_nonneg.
Qed.
End Online.
