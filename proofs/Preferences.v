(* What the proofs use of single-peakedness: no object is worse than one on each side of it.
   Unlike the position of a peak, this survives the removal of objects. *)
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From Crawler Require Import Definitions Lists.
Set Implicit Arguments.
Unset Strict Implicit.

Notation rank P i o := (index o (ranking_of P i)).

Definition ranks P i (l : seq object) := {subset l <= ranking_of P i}.

Definition no_valley P i (l : seq object) :=
  forall a b c, subseq [:: a; b; c] l -> prefers P i a b -> prefers P i c b -> False.

Definition peaked P i l := ranks P i l /\ no_valley P i l.

Definition is_peak P i (l : seq object) a := forall o, o \in l -> rank P i a <= rank P i o.

Section Preferences.
Variables (P : profile) (i : agent).
Implicit Types (l k m : seq object) (a b c o : object).

Lemma rank_inj l a b : ranks P i l -> a \in l -> rank P i a = rank P i b -> a = b.
Proof.
move=> R /R ar E; have br : b \in ranking_of P i by rewrite -index_mem -E index_mem.
by rewrite -(nth_index 0 ar) E nth_index.
Qed.

Lemma prefers_total l a b :
  ranks P i l -> a \in l -> a != b -> ~~ prefers P i b a -> prefers P i a b.
Proof. by rewrite /prefers => R al; case: ltngtP => // /esym/(rank_inj R al)->; rewrite eqxx. Qed.

Lemma prefers_asym a b : prefers P i a b -> prefers P i b a = false.
Proof. by rewrite /prefers; case: ltngtP. Qed.

Lemma weakly_prefersE l a b :
  ranks P i l -> a \in l -> weakly_prefers P i a b = (rank P i a <= rank P i b).
Proof.
move=> R al; rewrite leq_eqVlt orbC; congr (_ || _).
by apply/eqP/eqP => [->|/(rank_inj R al)].
Qed.

Lemma bestP l a : ranks P i l -> a \in l -> best P i l \in l /\ is_peak P i l (best P i l).
Proof.
move=> R al; move: (R a al); rewrite /best /is_peak.
elim: (ranking_of P i) => //= b r IH; case: ifP => bl /=; first by rewrite eqxx.
have other o : o \in l -> (b == o) = false by apply: contraTF => /eqP <-; rewrite bl.
rewrite inE eq_sym other // => /IH[inl top]; split=> // o ol.
by rewrite !other // ltnS top.
Qed.

Lemma best_eq l a : ranks P i l -> a \in l -> is_peak P i l a -> best P i l = a.
Proof.
move=> R al top; have [bl btop] := bestP R al.
by apply: (rank_inj R bl); apply/eqP; rewrite eqn_leq top // btop.
Qed.

Lemma peaked_sub l l' : subseq l' l -> peaked P i l -> peaked P i l'.
Proof.
move=> sub [R V]; split=> [o /(mem_subseq sub)/R //|a b c abc].
exact: V (subseq_trans abc sub).
Qed.

Lemma peaked_rev l : peaked P i l -> peaked P i (rev l).
Proof.
case=> R V; split=> [o|a b c]; first by rewrite mem_rev => /R.
by rewrite -subseq_rev revK => /V no ab cb; apply: no.
Qed.

Lemma falls_right k a b m c : peaked P i (k ++ a :: b :: m) ->
  prefers P i a b -> c \in b :: m -> prefers P i a c.
Proof.
case=> _ V ab /predU1P[-> //|cm]; apply: leq_trans (ab) _; rewrite leqNgt; apply/negP.
exact: V (subseq_after _ _ _ cm) ab.
Qed.

Lemma falls_left k a b m c : peaked P i (k ++ a :: b :: m) ->
  prefers P i b a -> c \in rcons k a -> prefers P i b c.
Proof.
case=> _ V ba; rewrite mem_rcons => /predU1P[-> //|ck].
apply: leq_trans (ba) _; rewrite leqNgt; apply/negP => ca.
exact: V (subseq_before _ _ _ ck) ca ba.
Qed.

(* Of two neighbouring objects, an agent prefers the one on the side of her peak. *)
Lemma peak_side k a b m (l := k ++ a :: b :: m) : uniq l -> peaked P i l ->
  if size k < peak_seat P l i then prefers P i b a else prefers P i a b.
Proof.
move=> U pk; have [R _] := pk; have al : a \in l := mem_mid _ _ _.
have bl : b \in l := mem_mid2 _ _ _ _.
have ab := uniq_neq U.
have [inl top] := bestP R al; rewrite /peak_seat; set t := best P i l in inl top *.
have -> : (size k < index t l) = (t \notin rcons k a).
  rewrite /l -cat_rcons index_cat; case: ifP => [|_]; last by rewrite size_rcons ltnS leq_addr.
  by rewrite -index_mem size_rcons ltnS ltnNge => ->.
move: inl; rewrite /l -cat_rcons mem_cat; case: (boolP (t \in _)) => /= [tk _|_ tm].
  apply: (prefers_total R al ab); apply/negP => /(falls_left pk)/(_ tk).
  by rewrite /prefers ltnNge top.
apply: (prefers_total R bl); first by rewrite eq_sym.
by apply/negP => /(falls_right pk)/(_ tm); rewrite /prefers ltnNge top.
Qed.

End Preferences.

(* Two rankings that disagree on neighbours a and b cannot both be improved by one object. This is
   why a wanted swap is still one on another axis, and after a lie that does no harm. *)
Lemma no_compromise P Q i j k a b m c (l := k ++ a :: b :: m) :
  peaked P i l -> peaked Q j l -> prefers P i b a -> prefers Q j a b ->
  c \in l -> prefers P i c a -> prefers Q j c b -> False.
Proof.
move=> [_ Vi] [_ Vj] ba ab; rewrite mem_cat !inE => /or4P[ck|/eqP->|/eqP->|cm] ca cb.
- exact: Vi (subseq_before _ _ _ ck) ca ba.
- by rewrite /prefers ltnn in ca.
- by rewrite /prefers ltnn in cb.
- exact: Vj (subseq_after _ _ _ cm) ab cb.
Qed.

Lemma mem_agents P i : (i \in agents P) = (i < size P).
Proof. by rewrite mem_iota. Qed.

Section SinglePeaked.
Variables (axis : seq object) (P : profile).
Hypothesis sp : single_peaked axis P.

Lemma axis_uniq : uniq axis.
Proof. by case/and3P: sp. Qed.

Lemma axis_size : size axis = size P.
Proof. by case/and3P: sp => _ /eqP. Qed.

Lemma ranking_perm i : i \in agents P -> perm_eq (ranking_of P i) axis.
Proof. by case/and3P: sp => _ _ /allP H /H/andP[]. Qed.

Lemma axis_peaked i : i \in agents P -> peaked P i axis.
Proof.
case/and3P: sp => U _ /allP H /H/andP[perm /hasP[p _ /allrelP falls]].
split=> [o|a b c sub ab cb]; first by rewrite (perm_mem perm).
have /allP/and4P[al bl cl _] := mem_subseq sub.
have lt_ab := subseq_index U (subseq_trans (prefix_subseq [:: a; b] [:: c]) sub).
have lt_bc := subseq_index U (subseq_trans (suffix_subseq [:: a] [:: b; c]) sub).
case/orP: (leq_total (index b axis) (index p axis)) => side.
  by have := falls b a bl al; rewrite lt_ab side (prefers_asym ab).
by have := falls b c bl cl; rewrite lt_bc side orbT (prefers_asym cb).
Qed.

End SinglePeaked.

Lemma single_peaked_rev axis P : single_peaked axis P -> single_peaked (rev axis) P.
Proof.
case/and3P=> U sz /allP H; apply/and3P; split; rewrite ?rev_uniq ?size_rev //.
apply/allP => i /H/andP[perm /hasP[p pl /allrelP falls]].
rewrite perm_sym perm_rev perm_sym perm; apply/hasP; exists p; first by rewrite mem_rev.
apply/allrelP => a b; rewrite !mem_rev => al bl.
have flip x y : x \in axis -> y \in axis ->
    (index x (rev axis) < index y (rev axis)) = (index y axis < index x axis).
  have place z : z \in axis -> index z (rev axis) = size axis - (index z axis).+1.
    case/split_mem=> u [v E]; move: U; rewrite E => U; rewrite (index_mid U).
    move: U; rewrite -rev_uniq rev_cat rev_cons cat_rcons => /index_mid ->.
    by rewrite size_rev size_cat addnS subSS addKn.
  move=> xl yl; rewrite !place // ltn_subLR ?index_mem // addnBA ?index_mem //.
  by rewrite ltn_subRL ltn_add2r.
rewrite (leqNgt (index a _)) (leqNgt (index p _)) !flip // -!leqNgt.
by rewrite orbC andbC (andbC (index a _ < _)); apply: falls.
Qed.
