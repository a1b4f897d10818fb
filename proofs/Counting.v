(* The sweep is a bijection from endowments to orders, so both rules give the same lottery. *)
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From Crawler Require Import Definitions Lists Preferences Invariance Sweep Problems.
Set Implicit Arguments.
Unset Strict Implicit.

Section Counting.
Variables (axis : seq object) (P : profile).
Hypothesis sp : single_peaked axis P.

Lemma sweepP omega : is_allocation axis omega ->
  let f := sweep axis P omega in
  [/\ is_order P f, unsweep axis P f = omega & SP axis P f = ACR axis P omega].
Proof.
move=> own; have ord := owners_order sp own.
have [perm undo same] := sweep_lineP (order_size ord) (axis_size sp) (order_fits sp ord).
split; [exact: perm_trans ord | | exact/esym/eq_mkseq].
rewrite /unsweep undo [RHS](allocationE sp own); apply/eq_in_map => i iN.
have seated : i \in owners axis omega by rewrite (perm_mem ord).
have lt : index i (owners axis omega) < size axis by rewrite -(size_map (index^~ omega)) index_mem.
rewrite -{2}(nth_index 0 seated) (nth_map 0) // /object_of [RHS]nth_index //.
by rewrite (perm_mem own) mem_nth.
Qed.

(* One-to-one between two sets of n! elements. *)
Lemma sweep_onto : perm_eq (map (sweep axis P) (permutations axis)) (permutations (agents P)).
Proof.
apply: injection_onto; rewrite ?permutations_uniq //.
- by rewrite !size_permutations ?iota_uniq ?(axis_uniq sp) // size_iota (axis_size sp).
- by apply: (can_in_inj (g := unsweep axis P)) => omega; rewrite mem_permutations => /sweepP[].
- by move=> omega; rewrite !mem_permutations => /sweepP[].
Qed.

Lemma unsweepP f : is_order P f ->
  let omega := unsweep axis P f in
  [/\ is_allocation axis omega, sweep axis P omega = f & ACR axis P omega = SP axis P f].
Proof.
rewrite /is_order -mem_permutations -(perm_mem sweep_onto) => /mapP[omega + ->].
by rewrite mem_permutations => own; have [_ -> ->] := sweepP own.
Qed.

Lemma same_count x :
  count (fun omega => ACR axis P omega == x) (permutations axis) =
  count (fun f => SP axis P f == x) (permutations (agents P)).
Proof.
rewrite -(permP sweep_onto) count_map; apply: eq_in_count => omega.
by rewrite mem_permutations => /sweepP[_ _ /= ->].
Qed.

Lemma same_range x :
  (exists f, is_order P f /\ SP axis P f = x) <->
  (exists omega, is_allocation axis omega /\ ACR axis P omega = x).
Proof.
split=> [[f [/unsweepP[? _ ?] <-]]|[omega [/sweepP[? _ ?] <-]]].
  by exists (unsweep axis P f).
by exists (sweep axis P omega).
Qed.

End Counting.
