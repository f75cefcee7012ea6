(** What a run can do in a phase, when all that is known is a set in which its prices lie.

    A phase repeats a request that is idle or has one action. The run takes that action some number
    of times: never if the margin is always negative, and until it no longer fits if the margin
    never is. *)
From BothWorlds Require Export Families Basics.

Lemma Forall_phases (P : menu -> Prop) runs : Forall P (map snd runs) -> Forall P (phases runs).
Proof.
  induction runs as [|[n request] runs IH]; inversion_clear 1; [constructor|].
  apply Forall_app. auto using Forall_repeat.
Qed.

Definition spent (j : nat) (path : list period) := sum path (fun p => use (taken p) @ j).

Lemma earned_cons p path : earned (p :: path) = reward (taken p) + earned path.
Proof. reflexivity. Qed.

Lemma spent_cons j p path : spent j (p :: path) = use (taken p) @ j + spent j path.
Proof. reflexivity. Qed.

Lemma earned_app path more : earned (path ++ more) == earned path + earned more.
Proof. apply sum_app. Qed.

Lemma spent_app j path more : spent j (path ++ more) == spent j path + spent j more.
Proof. apply sum_app. Qed.

(* The most that can be had of f with no limit on resources. *)
Definition demand (f : action -> Q) (requests : list menu) := sum requests (fun r => maximum r f).

Lemma demand_app f early late : demand f (early ++ late) == demand f early + demand f late.
Proof. apply sum_app. Qed.

Lemma demand_repeat f request (n : nat) : demand f (repeat request n) == n * maximum request f.
Proof. apply (sum_repeat request n (fun r => maximum r f)). Qed.

Lemma demand_idle f n : demand f (repeat idle n) == 0.
Proof. rewrite demand_repeat. apply Qmult_0_r. Qed.

Lemma demand_nonneg f requests : 0 <= demand f requests.
Proof. apply sum_nonneg. intros. apply maximum_nonneg. Qed.

Lemma plan_within_demand f requests plan :
  f decline <= 0 -> is_plan requests plan -> sum plan f <= demand f requests.
Proof.
  intros D P. apply plan_termwise; [exact P|].
  intros r a _ [<-|I]; [pose proof (maximum_nonneg r f); lra | now apply maximum_ge].
Qed.

Section Runs.
Variable s : setting.

Lemma optimum_within_demand requests : optimum s requests <= demand reward requests.
Proof.
  apply optimum_le; [apply demand_nonneg|]. intros plan [P _]. now apply plan_within_demand.
Qed.

Variable allowed : vector -> Prop.

(* The path serves the requests from the stock, each at some allowed prices. *)
Inductive run : vector -> list menu -> list period -> Prop :=
| run_nil stock : non_negative s stock -> run stock [] []
| run_cons stock request later prices path : non_negative s stock -> allowed prices ->
    run (remaining_after (decide s request prices stock)) later path ->
    run stock (request :: later) (decide s request prices stock :: path).

Lemma run_nonneg stock requests path : run stock requests path -> non_negative s stock.
Proof. now destruct 1. Qed.

Lemma run_end stock path : run stock [] path -> path = [].
Proof. now inversion 1. Qed.

Lemma run_is_plan stock requests path :
  run stock requests path -> is_plan requests (map taken path).
Proof. induction 1; constructor; [apply decide_in | assumption]. Qed.

Lemma run_within_demand stock requests path :
  run stock requests path -> earned path <= demand reward requests.
Proof.
  intros R. unfold earned. rewrite <- (sum_map taken path reward).
  now apply plan_within_demand, (run_is_plan stock).
Qed.

Lemma greedy_run prices requests : allowed prices -> forall stock, non_negative s stock ->
  run stock requests (greedy s prices stock requests).
Proof.
  intros A. induction requests as [|r later IH]; intros stock N; [now constructor|].
  rewrite greedy_cons. constructor; auto using decide_nonneg.
Qed.

(* From [stock] and [path] to [left] and [rest], action [a] is taken m times and no other. *)
Definition takes (m : nat) (a : action) stock path left rest :=
  earned path == m * reward a + earned rest /\
  each s (fun j => left@j == stock@j - m * use a @ j /\
                   spent j path == m * use a @ j + spent j rest).

Lemma takes_nothing a stock path : takes 0 a stock path stock path.
Proof. split; [|intros j J; split]; arithmetic. Qed.

Lemma takes_cons m a request prices stock path left rest (accepted : bool) :
  let p := decide s request prices stock in taken p = (if accepted then a else decline) ->
  takes m a (remaining_after p) path left rest ->
  takes (if accepted then S m else m) a stock (p :: path) left rest.
Proof.
  intros p T [E U]. split.
  - rewrite earned_cons, T, E. destruct accepted; cbn [reward decline]; arithmetic.
  - intros j J. destruct (U j J) as [-> W]. rewrite spent_cons, W.
    unfold p. rewrite decide_remaining by exact J. fold p. rewrite T.
    destruct accepted; rewrite ?decline_at; split; arithmetic.
Qed.

Lemma run_idle_phase n later : forall stock path, run stock (repeat idle n ++ later) path ->
  exists left rest, run left later rest /\ takes 0 decline stock path left rest.
Proof.
  induction n as [|n IH]; intros stock path R; [eauto using takes_nothing|].
  inversion_clear R as [|? ? ? prices tail _ _ R'].
  destruct (IH _ _ R') as (left & rest & L & T).
  exists left, rest. split; [exact L|]. now apply takes_cons with (m := O) (accepted := false).
Qed.

Lemma run_idle n stock path :
  run stock (repeat idle n) path -> earned path == 0 /\ each s (fun j => spent j path == 0).
Proof.
  rewrite <- (app_nil_r (repeat idle n)). intros R.
  apply run_idle_phase in R as (left & rest & R & Earned & Used). apply run_end in R as ->.
  split; [now rewrite Earned|]. intros j J. destruct (Used j J) as [_ ->]. now rewrite decline_at.
Qed.

Lemma run_phase a n later : 0 < reward a -> non_negative s (use a) ->
  forall stock path, run stock (repeat [a] n ++ later) path ->
  exists (m : nat) left rest, run left later rest /\ takes m a stock path left rest /\ m <= n /\
    ((forall prices, allowed prices -> margin s prices a < 0) -> m == 0) /\
    ((forall prices, allowed prices -> 0 <= margin s prices a) ->
     m == n \/ exists j, In j (resources s) /\ left@j < use a @ j).
Proof.
  intros Worth Use. induction n as [|n IH]; intros stock path R.
  { exists O, stock, path. auto 7 using takes_nothing, Qle_refl, Qeq_refl. }
  inversion_clear R as [|? ? ? prices tail _ A R'].
  destruct (IH _ _ R') as (m & left & rest & L & T & Few & Never & Always).
  apply (takes_cons _ _ _ _ _ _ _ _ _ (decide_single s a prices stock Worth)) in T.
  eexists _, left, rest. split; [exact L|]. split; [exact T|]. split; [|split].
  - destruct (_ && _); arithmetic.
  - intros H. specialize (Never H). specialize (H _ A).
    destruct (leb_spec 0 (margin s prices a)); [lra | now rewrite andb_false_r].
  - intros H. destruct (Always H) as [All|Short]; [|now right].
    rewrite (proj2 (Qle_bool_iff _ _) (H _ A)) in *.
    destruct (fits s a stock) eqn:F; cbn [andb] in *; [left; arithmetic | right].
    destruct (fits_false _ _ _ F) as (j & J & Short). exists j. split; [exact J|].
    destruct (proj2 T j J) as [-> _].
    pose proof (Qmult_le_0_compat _ _ (rational_nonneg m) (Use j J)). lra.
Qed.
End Runs.

Definition any_prices (prices : vector) := True.

Lemma mirror_descent_run s step requests : forall prices stock, non_negative s stock ->
  run s any_prices stock requests (mirror_descent s prices step stock requests).
Proof.
  induction requests as [|r later IH]; intros prices stock N; constructor;
    auto using decide_nonneg; exact I.
Qed.
