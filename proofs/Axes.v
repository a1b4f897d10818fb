(* The outcome does not depend on the axis, nor on the end at which the visits begin. *)
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From Crawler Require Import Definitions Lists Preferences Invariance Market Induction.
Set Implicit Arguments.
Unset Strict Implicit.

Section Axes.
Variable P : profile.

(* Whatever lay between them on the other axis would be a compromise. *)
Lemma still_neighbours Q u v i j a b m' (m := u ++ (i, a) :: (j, b) :: v) :
  valid P m -> valid Q m' -> perm_eq m m' -> prefers P i b a -> prefers P j a b ->
  ranking_of Q i = ranking_of P i -> ranking_of Q j = ranking_of P j ->
  exists u' v', m' = u' ++ (i, a) :: (j, b) :: v' \/ m' = u' ++ (j, b) :: (i, a) :: v'.
Proof.
move=> ok ok' E ba ab Qi Qj.
have ia : (i, a) \in m := mem_mid _ _ _; have jb : (j, b) \in m := mem_mid2 _ _ _ _.
have pki := valid_peaked ok ia; have pkj := valid_peaked ok jb.
rewrite !(perm_mem E) in ia jb.
have gap l : peaked P i l -> peaked P j l -> uniq l -> {subset l <= unzip2 m} ->
    forall c, ~ subseq [:: a; c; b] l.
  move=> [Ri Vi] [Rj Vj] U sub c acb; have /allP/and4P[_ cl _ _] := mem_subseq acb.
  have /and3P[] := subseq_uniq acb U; rewrite !inE negb_or eq_sym => /andP[ca _] cb _.
  move: pki pkj (sub c cl); rewrite /unzip2 map_cat /= => pki pkj cm.
  apply: (no_compromise pki pkj ba ab cm).
    apply: (prefers_total Ri cl ca); apply/negP => ac.
    exact: Vi acb ac (ltn_trans ba ac).
  apply: (prefers_total Rj cl cb); apply/negP => bc.
  exact: Vj acb (ltn_trans ab bc) bc.
have pki' := valid_peaked ok' ia; have pkj' := valid_peaked ok' jb; have [_ U _] := ok'.
rewrite /peaked /ranks /no_valley /prefers Qi Qj in pki' pkj'.
have same := perm_mem (perm_map snd E).
apply: neighbours => // [|c /(map_subseq snd)|c /(map_subseq snd)].
- by apply: contraTneq ba => -[_ ->]; rewrite /prefers ltnn.
- by apply: gap => // o; rewrite same.
rewrite -subseq_rev; apply: gap; rewrite ?rev_uniq //; try exact: peaked_rev.
by move=> o; rewrite mem_rev same.
Qed.

Lemma swap_on_both Q u v i j a b m' (m := u ++ (i, a) :: (j, b) :: v) :
  valid P m -> valid Q m' -> perm_eq m m' -> prefers P i b a -> prefers P j a b ->
  ranking_of Q i = ranking_of P i -> ranking_of Q j = ranking_of P j ->
  exists m'', [/\ valid Q m'', perm_eq (u ++ (j, a) :: (i, b) :: v) m'' &
                  outcome Q m' =1 outcome Q m''].
Proof.
move=> ok ok' E ba ab Qi Qj.
have [u' [v' [] Em]] := still_neighbours ok ok' E ba ab Qi Qj; rewrite Em in ok' E *.
  eexists; split; [exact: valid_swap ok' | exact: perm_pair E |].
  by apply: Swap; rewrite // /prefers ?Qi ?Qj.
eexists; split; [exact: valid_swap ok' | | by apply: Swap; rewrite // /prefers ?Qi ?Qj].
rewrite (permPr (perm_swap _ _ u' v')) in E; rewrite (permPr (perm_swap _ _ u' v')).
exact: perm_pair E.
Qed.

Lemma outcome_perm m : valid P m ->
  forall m', valid P m' -> perm_eq m m' -> outcome P m =1 outcome P m'.
Proof.
move: m; apply: market_ind => [|m i a ok ia top IH|u v i j a b ok ba ab IH] m' ok' E x.
- by move: E; rewrite perm_sym => /perm_nilP->.
- rewrite (Leave ok ia top) (@Leave _ m' i a) -?(perm_mem E) // => [|o].
    by apply/eq_assign/IH; [exact: valid_without | exact: perm_filter].
  by rewrite -(perm_mem (perm_map snd E)) => /top.
have [m'' [ok'' E' same]] := swap_on_both ok ok' E ba ab erefl erefl.
by rewrite (Swap ok) // same; apply: IH.
Qed.

Lemma valid_rev m : valid P m -> valid P (rev m).
Proof.
case=> Uw Ul pk; rewrite /valid /unzip1 /unzip2 !map_rev; split; rewrite ?rev_uniq // => i.
by rewrite mem_rev => /pk/peaked_rev.
Qed.

Lemma descend_mirror w l : size w = size l -> descend P w l = ascend P (rev w) (rev l).
Proof.
have from t : t < size w -> t < size l ->
    descend_from t P w l = ascend P (rev (take t.+1 w)) (rev (take t.+1 l)).
  elim: t => [|t IH] tw tl; rewrite (take_nth 0 tw) (take_nth 0 tl) !rev_rcons ?take0 //=.
  by rewrite IH ?(ltnW tw) ?(ltnW tl) // (take_nth 0 (ltnW tl)) rev_rcons.
case: w from => // i w from E.
by rewrite /descend from -?E // !take_oversize -?E.
Qed.

Lemma ascend_in w l : 0 < size w -> size w = size l -> ascend P w l \in w.
Proof.
elim: w l => // i w IH [|a [|b l]] //= _ [E]; rewrite ?mem_head //.
by case: ifP; rewrite ?mem_head // inE IH ?orbT ?E.
Qed.

Lemma crawl_mirror n w l : size w = n -> size l = n -> fits P w l ->
  crawl descend P n w l =1 crawl ascend P n (rev w) (rev l).
Proof.
elim: n w l => // n IH w l sw sl fit; rewrite !crawlS descend_mirror ?sw //; cbv zeta.
set i := ascend _ _ _; have iw : i \in w by rewrite -mem_rev ascend_in ?size_rev ?sw.
have -> : best P i (rev l) = best P i l by congr head; apply: eq_filter => o; rewrite mem_rev.
have [Uw Ul /(_ i iw) [R _]] := fit; have [|inl _] := bestP R (@mem_nth _ 0 l 0 _).
  by rewrite sl.
by rewrite !rem_rev //; apply/eq_assign/IH/fits_rem; rewrite ?size_rem ?sw ?sl.
Qed.

End Axes.
