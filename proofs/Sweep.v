(* The sweep keeps the outcome, and its inverse undoes it. *)
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From Crawler Require Import Definitions Lists Preferences Invariance.
Set Implicit Arguments.
Unset Strict Implicit.

Section Pass.
Variable peak : agent -> nat.

(* Swaps of neighbours who each have their peak on the other's side. *)
Inductive trades : seq agent -> seq agent -> Prop :=
| no_trade w : trades w w
| trade u i j v w : peak j <= size u < peak i ->
    trades (u ++ j :: i :: v) w -> trades (u ++ i :: j :: v) w.

Lemma trades_perm w w' : trades w w' -> perm_eq w w'.
Proof. by elim=> // u i j v ? _ _; apply/perm_trans/perm_swap. Qed.

(* Whoever arrives at a seat has her peak there or further right. So the pass stops at an agent who
   holds her peak, and the seat that an agent is left at tells whether she swapped. *)
Lemma passP u i rest k others : size u <= peak i ->
  (forall j, j \in u ++ i :: rest -> peak j < size (u ++ i :: rest)) ->
  pass peak (size u) i rest = (k, others) ->
  unpass peak (size u) k others = (i, rest) /\
  exists s t, [/\ others = s ++ t, size (u ++ s) = peak k &
                  trades (u ++ i :: rest) (u ++ s ++ k :: t)].
Proof.
elim: rest u i k others => [|j rest IH] u i k others le bound /=.
  case=> <- <-; split=> //; exists [::], [::]; split=> //; last exact: no_trade.
  have := bound i (mem_mid _ _ _); rewrite size_cat addn1 ltnS cats0 => ge.
  by apply/eqP; rewrite eqn_leq le.
case: ltnP => [lt|ge]; last first.
  case=> <- <-; split; first by rewrite /= ltnNge ge.
  exists [::], (j :: rest); split=> //; last exact: no_trade.
  by apply/eqP; rewrite cats0 eqn_leq le.
have beyond x s y : size (rcons u x ++ s) = y -> size u < y.
  by move<-; rewrite size_cat size_rcons leq_addr.
case: leqP => side; case E : (pass _ _ _ _) => [k' others'] [<- <-].
  rewrite -(size_rcons u j) in E; have [||back [s [t [Eo seat tr]]]] := IH _ _ _ _ _ _ E.
  - by rewrite size_rcons.
  - by move=> x; rewrite cat_rcons (perm_mem (perm_swap _ _ _ _)) => /bound; rewrite !size_cat.
  split; first by rewrite /= (beyond _ _ _ seat) -(size_rcons u j) back side.
  rewrite !cat_rcons in seat tr; exists (j :: s), t; split; rewrite ?Eo //.
  by apply: trade tr; rewrite side.
rewrite -(size_rcons u i) in E; have [||back [s [t [Eo seat tr]]]] := IH _ _ _ _ _ _ E.
- by rewrite size_rcons.
- by rewrite cat_rcons.
split; first by rewrite /= (beyond _ _ _ seat) -(size_rcons u i) back leqNgt lt.
by rewrite !cat_rcons in seat tr; exists (i :: s), t; rewrite Eo.
Qed.

End Pass.

Section Sweep.
Variable P : profile.

Lemma trades_crawl n l w w' : trades (peak_seat P l) w w' -> fits P w l -> size w = size l ->
  crawl ascend P n w l =1 crawl ascend P n w' l.
Proof.
elim=> // u i j v {}w' /andP[pj pi] _ IH fit sz x.
rewrite -IH -?sz ?size_cat //; last exact: fits_perm (perm_swap _ _ _ _) fit.
have [|k [a [b [m [E su]]]]] := @split_at2 _ (size u) l.
  by rewrite -sz size_cat /= !addnS !ltnS leq_addr.
rewrite E -su in fit pi pj *; have [_ U pk] := fit; apply: crawl_swap => //.
  by have := peak_side U (pk i (mem_mid _ _ _)); rewrite pi.
by have := peak_side U (pk j (mem_mid2 _ _ _ _)); rewrite ltnNge pj.
Qed.

Lemma sweep_lineP n w l : size w = n -> size l = n -> fits P w l ->
  let f := sweep_line P n w l in
  [/\ perm_eq f w, unsweep_line P f l = w & crawl ascend P n w l =1 serve P f l].
Proof.
elim: n w l => [[]|n IH [|i0 rest] l] // sw sl fit; rewrite [sweep_line _ _ _ _]/=.
have [_ Ul pk] := fit.
have choice j : j \in i0 :: rest -> best P j l \in l /\ is_peak P j l (best P j l).
  by move=> /pk[R _]; apply: bestP R (@mem_nth _ 0 l 0 _); rewrite sl.
case E : (pass _ _ _ _) => [i others].
have [//|j /choice[inl _]|back [s [t [Eo seat tr]]]] := @passP _ [::] _ _ _ _ _ _ E.
  by rewrite sw -sl index_mem.
rewrite !cat0s in seat tr; have same := trades_perm tr; have fit' := fits_perm same fit.
have [|inl top] := choice i; first by rewrite (perm_mem same) mem_mid.
have so : size (s ++ t) = n.
  by apply: succn_inj; rewrite -sw (perm_size same) !size_cat -addnS.
have [|||perm undo eq] := IH others (rem (best P i l) l); rewrite ?size_rem ?sl //.
- by rewrite Eo.
- by rewrite Eo; apply: fits_sub (subseq_mid _ _ _) (rem_subseq _ _) fit'.
split.
- by rewrite (permPr same) (permPr (perm_mid _ _ _)) perm_cons -Eo.
- by rewrite /= undo back.
move=> x; rewrite (trades_crawl _ tr) ?sw // [RHS]/= -(eq_assign _ _ eq) Eo.
move: seat fit' top Ul; rewrite /peak_seat; case/split_mem: inl => k [m].
move: (best P i l) => o -> seat fit' top Ul; rewrite index_mid // in seat.
by rewrite rem_mid // crawl_leave // -so size_cat leq_addr.
Qed.

End Sweep.
