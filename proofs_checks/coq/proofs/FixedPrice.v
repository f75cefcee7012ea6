(** Greedy on phases of requests for one unit, with a whole number of units in stock. In a phase
    worth at least the price it sells until the phase or the stock ends, and otherwise never. *)
From BothWorlds Require Export Basics Families.

Section FixedPrice.
Variables (rho top : Q) (prices : vector).
Let s := units rho top.

Definition in_stock (count : nat) := entries s (fun _ => count).
Definition sales (count : nat) requests := earned (greedy s prices (in_stock count) requests).
Definition sold (worth : Q) (n count : nat) := if prices@0 <=? worth then Nat.min n count else O.

Lemma GRD_sales (count : nat) requests :
  rho * length requests == count -> GRD s prices requests = sales count requests.
Proof.
  intros E. unfold GRD, sales. do 2 f_equal. apply entries_ext. now intros j [<-|[]].
Qed.

Lemma sales_nil count : sales count [] = 0.
Proof. reflexivity. Qed.

Lemma sales_cons (count used : nat) request later :
  let a := taken (decide s request prices (in_stock count)) in
  use a @ 0 == used -> (used <= count)%nat ->
  sales count (request :: later) = reward a + sales (count - used) later.
Proof.
  intros a Used Room. unfold sales. replace (in_stock (count - used))
    with (minus s (in_stock count) (use a)); [reflexivity|].
  apply entries_ext. intros j [<-|[]]. unfold in_stock.
  now rewrite entries_at, rational_sub, Used by (auto; now left).
Qed.

Lemma sales_idle count n later : sales count (repeat idle n ++ later) == sales count later.
Proof.
  induction n as [|n IH]; [reflexivity|]. cbn [repeat app].
  rewrite (sales_cons count 0), Nat.sub_0_r, IH by (reflexivity || lia). apply Qplus_0_l.
Qed.

(* A tie goes to the higher reward, so a unit worth just the price is sold. *)
Lemma taken_unit worth count : 0 < worth ->
  taken (decide s (unit worth) prices (in_stock count)) =
  if (0 <? count)%nat && (prices@0 <=? worth) then Action worth [1] else decline.
Proof.
  intros W. unfold decide, unit. cbn [taken fold_left]. set (a := Action worth [1]).
  replace (fits s a (in_stock count)) with (0 <? count)%nat.
  - replace (exceeds _ _) with (prices@0 <=? worth); [reflexivity|].
    assert (M : margin s prices a == worth - prices@0) by (unfold margin, dot; simpl; lra).
    unfold merit. cbn [exceeds]. rewrite M, margin_decline.
    change (reward a ?= reward decline) with (worth ?= 0). rewrite (proj1 (Qgt_alt _ _) W).
    destruct (leb_spec (prices@0) worth), (Qcompare_spec (worth - prices@0) 0); (easy || lra).
  - apply eq_true_iff_eq. rewrite Nat.ltb_lt, fits_spec. unfold lt. rewrite rational_le.
    assert (Stock : in_stock count @ 0 == count) by apply Qred_correct.
    split; intros H; [intros j [<-|[]]; now rewrite Stock | rewrite <- Stock; apply (H O), in_eq].
Qed.

Lemma sales_units worth n later : 0 < worth -> forall count,
  sales count (repeat (unit worth) n ++ later) ==
  worth * sold worth n count + sales (count - sold worth n count) later.
Proof.
  intros W. unfold sold. induction n as [|n IH]; intros count; cbn [repeat app].
  - destruct (_ <=? _); cbn [Nat.min]; rewrite Nat.sub_0_r, rational_0; lra.
  - pose proof (taken_unit worth count W) as Taken.
    destruct (prices@0 <=? worth), count as [|count]; cbn [Nat.ltb Nat.leb andb] in Taken.
    2: { rewrite (sales_cons _ 1), Taken, IH by (lia || now rewrite Taken).
         cbn [Nat.min Nat.sub]. rewrite Nat.sub_0_r, rational_S. cbn [reward]. lra. }
    all: rewrite (sales_cons _ 0), Taken, IH by (lia || now rewrite Taken).
    all: rewrite ?Nat.min_0_r; apply Qplus_0_l.
Qed.

Lemma units_valid : 0 < rho -> 0 <= top -> valid s.
Proof. intros R T. repeat split; try easy; now intros j [<-|[]]. Qed.

Lemma unit_possible worth : 0 <= worth <= top -> possible s (unit worth).
Proof. intros W a [<-|[]]. split; [auto|]. split; [now intros j [<-|[]] | easy]. Qed.
End FixedPrice.

Lemma phases_forall (P : menu -> Prop) runs : Forall P (map snd runs) -> Forall P (phases runs).
Proof.
  rewrite !Forall_forall. intros H r ([n request] & I & ->%repeat_spec)%in_flat_map.
  apply H, (in_map snd _ _ I).
Qed.

Lemma is_plan_repeat n request a later plan : In a (decline :: request) -> is_plan later plan ->
  is_plan (repeat request n ++ later) (repeat a n ++ plan).
Proof. intros I P. induction n; simpl; [auto | now constructor]. Qed.
