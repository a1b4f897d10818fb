(* From the paper's problems to markets: the results about markets, restated for ACR and DCR. *)
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From Crawler Require Import Definitions Lists Preferences Invariance Market Axes.
Set Implicit Arguments.
Unset Strict Implicit.

Definition market_of (axis : seq object) (omega : allocation) : market :=
  [seq (index o omega, o) | o <- axis].

Lemma market_agents axis omega : unzip1 (market_of axis omega) = owners axis omega.
Proof. by rewrite /unzip1 -map_comp. Qed.

Lemma market_objects axis omega : unzip2 (market_of axis omega) = axis.
Proof. by rewrite /unzip2 -map_comp map_id. Qed.

Lemma object_of_mkseq P x i : i \in agents P -> object_of (mkseq x (size P)) i = x i.
Proof. by rewrite mem_agents; apply: nth_mkseq. Qed.

Section Problem.
Variables (axis : seq object) (P : profile).
Hypothesis sp : single_peaked axis P.

Lemma order_fits f : is_order P f -> fits P f axis.
Proof.
move=> E; split; [by rewrite (perm_uniq E) iota_uniq | exact: axis_uniq sp |].
by move=> i; rewrite (perm_mem E); apply: axis_peaked.
Qed.

Lemma order_size f : is_order P f -> size f = size P.
Proof. by move/perm_size->; rewrite size_iota. Qed.

Lemma ACR_outcome omega : ACR axis P omega = mkseq (outcome P (market_of axis omega)) (size P).
Proof. by rewrite /outcome market_agents market_objects size_map (axis_size sp). Qed.

Variable omega : allocation.
Hypothesis own : is_allocation axis omega.

Lemma allocation_uniq : uniq omega.
Proof. by rewrite (perm_uniq own) (axis_uniq sp). Qed.

Lemma allocation_size : size omega = size P.
Proof. by rewrite (perm_size own) (axis_size sp). Qed.

Lemma allocationE : omega = map (object_of omega) (agents P).
Proof. by rewrite /agents -allocation_size -[LHS](mkseq_nth 0). Qed.

Lemma object_on_axis i : i \in agents P -> object_of omega i \in axis.
Proof. by rewrite -(perm_mem own) {2}allocationE; apply: map_f. Qed.

Lemma owner_of i : i \in agents P -> index (object_of omega i) omega = i.
Proof. by rewrite mem_agents -allocation_size => /index_uniq->; rewrite ?allocation_uniq. Qed.

Lemma owners_order : is_order P (owners axis omega).
Proof.
rewrite /is_order -(permPl (perm_map _ own)) {2}allocationE -map_comp.
by rewrite map_id_in // => i /owner_of.
Qed.

Lemma market_valid : valid P (market_of axis omega).
Proof. by rewrite /valid market_agents market_objects; apply/order_fits/owners_order. Qed.

Lemma market_holds i : i \in agents P -> (i, object_of omega i) \in market_of axis omega.
Proof. by move=> iN; apply/mapP; exists (object_of omega i); rewrite ?owner_of ?object_on_axis. Qed.

End Problem.

Lemma ACR_any_axis axis axis' P omega : single_peaked axis P -> single_peaked axis' P ->
  is_allocation axis omega -> ACR axis P omega = ACR axis' P omega.
Proof.
move=> sp sp' own; have [E|some] := posnP (size P); first by rewrite /ACR E.
rewrite -mem_agents in some; have same : perm_eq axis axis'.
  by rewrite -(permPl (ranking_perm sp some)) (ranking_perm sp').
rewrite !ACR_outcome //; apply/eq_mkseq/outcome_perm; last exact: perm_map.
  exact: market_valid.
exact/market_valid/(perm_trans own).
Qed.

Lemma ACR_reverse axis P omega : single_peaked axis P -> is_allocation axis omega ->
  ACR axis P omega = ACR (rev axis) P omega.
Proof. by move=> sp; apply/ACR_any_axis/single_peaked_rev. Qed.

Lemma ACR_DCR axis P omega : single_peaked axis P -> is_allocation axis omega ->
  ACR axis P omega = DCR axis P omega.
Proof.
move=> sp own; rewrite ACR_reverse //; apply/esym/eq_mkseq; rewrite /owners map_rev.
by apply: crawl_mirror (order_fits sp (owners_order sp own)); rewrite ?size_map (axis_size sp).
Qed.
