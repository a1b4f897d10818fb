(* The properties of the ascending crawler, in the paper's terms. *)
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From Crawler Require Import Definitions Lists Preferences Invariance Market.
From Crawler Require Import Incentives Liar Priority Problems Counting.
Set Implicit Arguments.
Unset Strict Implicit.

Lemma ranking_report P i r k : k != i -> ranking_of (report P i r) k = ranking_of P k.
Proof. by rewrite /ranking_of nth_set_nth /= => /negPf->. Qed.

Section Properties.
Variables (axis : seq object) (P : profile) (omega : allocation).
Hypotheses (sp : single_peaked axis P) (own : is_allocation axis omega).
Let x := ACR axis P omega.

Lemma weakly_prefers_rank y i b : is_allocation axis y -> i \in agents P ->
  weakly_prefers P i (object_of y i) b = (rank P i (object_of y i) <= rank P i b).
Proof. by move=> ok iN; apply: weakly_prefersE (axis_peaked sp iN).1 (object_on_axis sp ok iN). Qed.

Lemma ACR_allocates : is_allocation axis x.
Proof.
rewrite /x; have [ord _ <-] := sweepP sp own; rewrite /is_allocation -(permPl (perm_map _ ord)).
by apply: serve_allocates (order_fits sp ord) _; rewrite (order_size ord) (axis_size sp).
Qed.

Lemma ACR_efficient : ~ exists y, [/\ is_allocation axis y,
  forall i, i \in agents P -> weakly_prefers P i (object_of y i) (object_of x i) &
  exists2 j, j \in agents P & prefers P j (object_of y j) (object_of x j)].
Proof.
rewrite /x; have [ord _ <-] := sweepP sp own; case=> y [ok weak [j jN]].
rewrite object_of_mkseq // -(serve_efficient (y := object_of y) (order_fits sp ord)).
- by rewrite /prefers ltnn.
- by rewrite (order_size ord) (axis_size sp).
- by rewrite (permPl (perm_map _ ord)) -(allocationE sp ok).
- move=> i; rewrite (perm_mem ord) => iN.
  by have := weak i iN; rewrite weakly_prefers_rank // object_of_mkseq.
- by rewrite (perm_mem ord).
Qed.

Lemma ACR_rational i : i \in agents P -> weakly_prefers P i (object_of x i) (object_of omega i).
Proof.
move=> iN; rewrite weakly_prefers_rank ?ACR_allocates // /x ACR_outcome // object_of_mkseq //.
by have [] := outcome_rational (market_valid sp own) (market_holds sp own iN).
Qed.

Lemma ACR_keeps_peak i : i \in agents P -> best P i axis = object_of omega i ->
  object_of x i = object_of omega i.
Proof.
move=> iN peak; rewrite /x ACR_outcome // object_of_mkseq //.
rewrite (Leave (market_valid sp own) (market_holds sp own iN)) /assign ?eqxx //.
by rewrite market_objects -peak; case: (bestP (axis_peaked sp iN).1 (object_on_axis sp own iN)).
Qed.

Lemma ACR_harmless_lies Q (y := ACR axis Q omega) : single_peaked axis Q ->
  (forall i, i \in agents P -> ranking_of Q i != ranking_of P i ->
    weakly_prefers P i (object_of y i) (object_of x i)) ->
  y = x.
Proof.
move=> spQ; have n : size Q = size P by rewrite -(axis_size spQ) (axis_size sp).
rewrite /y /x !ACR_outcome // n => safe; apply/eq_mkseq/harmless_lies; try exact: market_valid.
move=> i; rewrite market_agents (perm_mem (owners_order sp own)) => iN.
case: (eqVneq (ranking_of Q i) (ranking_of P i)) => [|/(safe i iN)]; [by left | ].
by rewrite !object_of_mkseq // => /orP[/ltnW|/eqP->]; right.
Qed.

Lemma ACR_group_strategy_proof Q (y := ACR axis Q omega) : single_peaked axis Q ->
  (forall i, i \in agents P -> ranking_of Q i != ranking_of P i ->
    weakly_prefers P i (object_of y i) (object_of x i)) ->
  forall j, ~~ prefers P j (object_of y j) (object_of x j).
Proof. by move=> spQ safe j; rewrite /y ACR_harmless_lies // /prefers ltnn. Qed.

Lemma ACR_non_bossy i r (y := ACR axis (report P i r) omega) :
  single_peaked axis (report P i r) -> object_of y i = object_of x i -> y = x.
Proof.
move=> spQ E; apply: ACR_harmless_lies => // k _.
by case: (eqVneq k i) => [->|/ranking_report->]; rewrite /weakly_prefers -/y ?E eqxx ?orbT.
Qed.

Lemma ACR_strategy_proof axis' i r : i \in agents P -> single_peaked axis' (report P i r) ->
  perm_eq r axis ->
  weakly_prefers P i (object_of x i) (object_of (ACR axis' (report P i r) omega) i).
Proof.
move=> iN spQ objects; have n : size (report P i r) = size P.
  by rewrite size_set_nth; apply/maxn_idPr; rewrite -mem_agents.
have same : perm_eq axis axis'.
  have := @ranking_perm _ _ spQ i; rewrite /agents n /ranking_of nth_set_nth /= eqxx => /(_ iN).
  by rewrite (permPl objects).
rewrite weakly_prefers_rank ?ACR_allocates // /x !ACR_outcome // n !object_of_mkseq //.
apply: one_liar (market_holds sp own iN); [exact: ranking_report | exact: market_valid | |].
  exact/market_valid/(perm_trans own).
exact: perm_map.
Qed.

End Properties.
