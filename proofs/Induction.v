(* Swap and Leave reduce every market to the empty one, which gives an induction principle. *)
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From Crawler Require Import Definitions Lists Preferences Invariance Market.
Set Implicit Arguments.
Unset Strict Implicit.

Section Induction.
Variable P : profile.
Implicit Types (m u v : market).

(* Swap or Leave applies to m, and involves only agents in S. *)
Variant has_move (S : pred agent) m : Prop :=
| CanLeave i a of S i & (i, a) \in m & is_peak P i (unzip2 m) a
| CanSwap u v i j a b of S i & S j & m = u ++ (i, a) :: (j, b) :: v
    & prefers P i b a & prefers P j a b.

(* Walk right from an agent who wants nothing on her left. Unless there is a move on the way,
   everyone up to [rest] wants to go right. *)
Lemma walk (S : pred agent) u i a v rest (m := u ++ (i, a) :: v ++ rest) :
  valid P m -> all S (i :: unzip1 v) -> (forall o, o \in unzip2 u -> prefers P i a o) ->
  has_move S m \/
  rest != [::] /\ ascend P (i :: unzip1 (v ++ rest)) (a :: unzip2 (v ++ rest)) =
                  ascend P (unzip1 rest) (unzip2 rest).
Proof.
have keeps u' j b v' : S j -> (forall o, o \in unzip2 u' -> prefers P j b o) ->
    (forall o, o \in unzip2 v' -> prefers P j b o) -> has_move S (u' ++ (j, b) :: v').
  move=> Sj L R; apply: (CanLeave Sj (mem_mid _ _ _)) => o.
  by rewrite /unzip2 map_cat mem_cat inE => /or3P[/L/ltnW|/eqP->|/R/ltnW].
have keeps_or_on u' j b k c v' : valid P (u' ++ (j, b) :: (k, c) :: v') -> S j ->
    (forall o, o \in unzip2 u' -> prefers P j b o) ->
    has_move S (u' ++ (j, b) :: (k, c) :: v') \/ prefers P j c b.
  move=> ok Sj L; have pk := valid_peaked ok (mem_mid _ _ _); have [_ U _] := ok.
  rewrite /unzip2 map_cat /= in pk U; case: (boolP (prefers P j c b)); first by right.
  move/(prefers_total pk.1 (mem_mid _ _ _) (uniq_neq U)) => stay.
  by left; apply: keeps => // o; apply: falls_right pk stay.
rewrite {}/m; elim: v u i a => [|[j b] v IH] u i a ok /andP[Si Sv] L.
  case: rest ok => [|[j b] rest] ok; first by left; apply: keeps.
  by have [|/= ->] := keeps_or_on _ _ _ _ _ _ ok Si L; [left | right].
have [|ba] := keeps_or_on _ _ _ _ _ _ ok Si L; first by left.
case: (boolP (prefers P j a b)) => [ab|].
  by left; case/andP: Sv => Sj _; apply: CanSwap Si Sj erefl ba ab.
have pk := valid_peaked ok (mem_mid2 _ _ _ _); have [_ U _] := ok.
rewrite /unzip2 map_cat /= in pk U; have := uniq_neq U; rewrite eq_sym => ne.
move/(prefers_total pk.1 (mem_mid2 _ _ _ _) ne) => on.
have [||||[some <-]] := IH (rcons u (i, a)) j b; rewrite ?cat_rcons //; [|by left|].
  by move=> o; rewrite /unzip2 map_rcons; apply: falls_left pk on.
by right; rewrite /= ba.
Qed.

Lemma moves_ind (Q : market -> Prop) :
  (forall m, valid P m ->
    (forall p, p \in m -> Q (without p m)) ->
    (forall u v i j a b, m = u ++ (i, a) :: (j, b) :: v -> prefers P i b a -> prefers P j a b ->
      Q (u ++ (j, a) :: (i, b) :: v)) -> Q m) ->
  forall m, valid P m -> Q m.
Proof.
move=> step m.
(* Both moves lower the total rank, counted from 1. *)
pose total m := sumn [seq (rank P p.1 p.2).+1 | p <- m].
have [n] := ubnP (total m); elim: n m => // n IH m; rewrite ltnS => le ok.
apply: step => // [p pm|u v i j a b E ba ab].
  apply: IH (valid_without _ ok); apply: leq_trans le.
  rewrite /without -rem_filter ?(valid_uniq ok) //.
  by rewrite /total (perm_sumn (perm_map _ (perm_to_rem pm))) /= addSn ltnS leq_addl.
rewrite E in le ok; apply: IH (valid_swap ok); apply: leq_trans le.
rewrite /total !map_cat !sumn_cat /= ltn_add2l !addnA ltn_add2r addnC -addSn.
by apply: leq_add; rewrite ltnS // ltnW.
Qed.

Lemma market_ind (Q : market -> Prop) :
  Q [::] ->
  (forall m i a, valid P m -> (i, a) \in m -> is_peak P i (unzip2 m) a ->
    Q (without (i, a) m) -> Q m) ->
  (forall u v i j a b, valid P (u ++ (i, a) :: (j, b) :: v) ->
    prefers P i b a -> prefers P j a b ->
    Q (u ++ (j, a) :: (i, b) :: v) -> Q (u ++ (i, a) :: (j, b) :: v)) ->
  forall m, valid P m -> Q m.
Proof.
move=> Qnil Qleave Qswap; apply: moves_ind => -[//|[i0 a0] v0] ok left swapped.
have := @walk predT [::] i0 a0 v0 [::]; rewrite cats0 all_predT => /(_ ok isT)[//||[]//].
case=> [i a _ ia top|u v i j a b _ _ E ba ab]; first exact: Qleave ok ia top (left _ ia).
by rewrite cat0s in E; rewrite E in ok *; apply: Qswap (swapped _ _ _ _ _ _ E ba ab).
Qed.

End Induction.
