(* Swap and Leave for the ascending crawler, from its definition. *)
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From Crawler Require Import Definitions Lists Preferences.
Set Implicit Arguments.
Unset Strict Implicit.

Definition fits P (w : seq agent) (l : seq object) :=
  [/\ uniq w, uniq l & forall i, i \in w -> peaked P i l].

Lemma fits_sub P w l w' l' : subseq w' w -> subseq l' l -> fits P w l -> fits P w' l'.
Proof.
move=> sw sl [Uw Ul pk]; split; [exact: subseq_uniq Uw | exact: subseq_uniq Ul |].
by move=> i /(mem_subseq sw)/pk; apply: peaked_sub.
Qed.

Lemma fits_rem P w l i o : fits P w l -> fits P (rem i w) (rem o l).
Proof. by apply: fits_sub; apply: rem_subseq. Qed.

Lemma fits_perm P w w' l : perm_eq w w' -> fits P w l -> fits P w' l.
Proof.
by move=> E [Uw Ul pk]; split=> // [|i]; rewrite -?(perm_uniq E) // -(perm_mem E) => /pk.
Qed.

Lemma eq_assign i o x y : x =1 y -> assign i o x =1 assign i o y.
Proof. by move=> E j; rewrite /assign E. Qed.

Lemma assignC i j a b x : i != j -> assign i a (assign j b x) =1 assign j b (assign i a x).
Proof. by move=> /negPf ij k; rewrite /assign; case: eqP => // ->; rewrite ij. Qed.

Section Invariance.
Variable P : profile.

Lemma ascend_stops i v a m :
  (forall o, o \in m -> ~~ prefers P i o a) -> ascend P (i :: v) (a :: m) = i.
Proof. by case: m => //= b m /(_ b (mem_head _ _))/negPf->. Qed.

(* Either the visit passes all of u, or it stops at one of them who wants nothing beyond k. In both
   cases it does not matter who sits further right. *)
Lemma ascend_prefix u k a m : size u = size k -> uniq (k ++ a :: m) ->
  (forall i, i \in u -> peaked P i (k ++ a :: m)) ->
  (forall v, ascend P (u ++ v) (k ++ a :: m) = ascend P v (a :: m)) \/
  exists s c, [/\ s \in u, c \in k, forall o, o \in a :: m -> prefers P s c o &
    forall v m', {subset m' <= a :: m} -> ascend P (u ++ v) (k ++ m') = s].
Proof.
elim: u k => [|i u IH] [|c k] //; first by left.
move=> [sz] /andP[fresh U] pk; have pki := pk i (mem_head _ _).
have [d [r E]] : exists d r, k ++ a :: m = d :: r.
  by case: (k) => [|d r]; do 2 eexists.
case dc : (prefers P i d c).
  have [j ju|passes|[s [t [su tk far stops]]]] := IH k sz U.
  - by apply: peaked_sub (subseq_cons _ c) (pk j _); rewrite inE ju orbT.
  - by left=> v; rewrite -passes !cat_cons E /= dc.
  right; exists s, t; split; rewrite ?inE ?su ?tk ?orbT // => v m' /(stops v) <-.
  by case: (k) tk E => // ? ? _ [-> _] /=; rewrite dc.
have far o : o \in k ++ a :: m -> prefers P i c o.
  move: pki fresh; rewrite cat_cons -/(cat k _) E inE negb_or => pki /andP[cd _].
  by apply: (@falls_right P i [::]) => //; apply: prefers_total pki.1 (mem_head _ _) cd (negbT dc).
right; exists i, c; split; rewrite ?mem_head //.
  by move=> o om; apply: far; rewrite mem_cat om orbT.
move=> v m' sub; apply: ascend_stops => o om; rewrite prefers_asym // far //.
by move: om; rewrite -/(cat k _) !mem_cat => /orP[->|/sub->]; rewrite ?orbT.
Qed.

Lemma ascend_cases u v k a m (l := k ++ a :: m) : size u = size k -> fits P (u ++ v) l ->
  (forall v, ascend P (u ++ v) l = ascend P v (a :: m)) \/
  exists s t, [/\ s \in u, t \in k & forall v m', {subset m' <= a :: m} ->
    ascend P (u ++ v) (k ++ m') = s /\ best P s (k ++ m') = t].
Proof.
move=> sz [_ U pk]; have pku i : i \in u -> peaked P i l.
  by move=> iu; apply: pk; rewrite mem_cat iu.
have [|[s [c [su ck far stops]]]] := ascend_prefix sz U pku; [by left | right].
have [R _] := pku s su; have cl : c \in l by rewrite mem_cat ck.
have [inl top] := bestP R cl; have tk : best P s l \in k.
  by move: inl; rewrite mem_cat => /orP[//|/far]; rewrite /prefers ltnNge top.
exists s, (best P s l); split=> // v' m' sub; split; first exact: stops.
have subl : {subset k ++ m' <= l}.
  by move=> o; rewrite !mem_cat => /orP[->|/sub->]; rewrite ?orbT.
by apply: best_eq => [o /subl/R||o /subl/top] //; rewrite mem_cat tk.
Qed.

Lemma crawlS visit n w l : crawl visit P n.+1 w l =
  let i := visit P w l in
  assign i (best P i l) (crawl visit P n (rem i w) (rem (best P i l) l)).
Proof. by []. Qed.

Lemma crawl_swap n u i j v k a b m (l := k ++ a :: b :: m) :
  size u = size k -> fits P (u ++ i :: j :: v) l -> prefers P i b a -> prefers P j a b ->
  crawl ascend P n (u ++ i :: j :: v) l =1 crawl ascend P n (u ++ j :: i :: v) l.
Proof.
rewrite {}/l => + + ba ab; elim: n u k => // n IH u k sz fit; rewrite !crawlS.
have [passes|[s [t [su tk stops]]]] := ascend_cases sz fit.
  have [U _ /(_ j (mem_mid2 _ _ _ _)) [_ V]] := fit.
  have first : ascend P (j :: v) (b :: m) = j.
    apply: ascend_stops => o om; apply/negP; exact: V (subseq_after _ _ _ om) ab.
  rewrite !passes [ascend _ (j :: _) _]/= (prefers_asym ab).
  have -> : ascend P (i :: j :: v) (a :: b :: m) = j by rewrite -[RHS]first /= ba.
  cbv zeta; rewrite [rem j (u ++ j :: _)]rem_mid -?(perm_uniq (perm_swap i j u v)) //.
  by rewrite -(cat_rcons i u (j :: v)) rem_mid cat_rcons.
have [-> bt] := stops (i :: j :: v) _ (fun=> id); have [-> _] := stops (j :: i :: v) _ (fun=> id).
cbv zeta; rewrite bt; apply: eq_assign; have := fits_rem s t fit.
by rewrite !rem_catl //; apply: IH; rewrite !size_rem // sz.
Qed.

Lemma crawl_leave n u i v k a m (l := k ++ a :: m) :
  size u = size k -> size u <= n -> fits P (u ++ i :: v) l -> is_peak P i l a ->
  crawl ascend P n.+1 (u ++ i :: v) l =1 assign i a (crawl ascend P n (u ++ v) (k ++ m)).
Proof.
rewrite {}/l; elim/ltn_ind: n u k => n IH u k sz le fit top; rewrite crawlS.
have [Uw Ul /(_ i (mem_mid _ _ _)) [R _]] := fit.
have [passes|[s [t [su tk stops]]]] := ascend_cases sz fit.
  rewrite passes ascend_stops => [|o om]; last first.
    by rewrite -leqNgt top // mem_cat inE om !orbT.
  by cbv zeta; rewrite (best_eq R (mem_mid _ _ _) top) !rem_mid.
have si : s != i.
  by apply: contraTneq Uw => <-; rewrite cat_uniq /= su andbF.
case: n IH le => [|n] IH le; first by case: (u) su le.
have [-> bt] := stops (i :: v) _ (fun=> id).
have [E bt'] := stops v m (mem_subseq (subseq_cons _ _)).
cbv zeta; rewrite [in X in _ =1 X]crawlS E; cbv zeta; rewrite bt bt' => x.
rewrite -assignC //; apply: eq_assign; have := fits_rem s t fit.
rewrite !rem_catl // => fit'; apply: IH; rewrite ?size_rem ?sz //.
  by rewrite -sz; case: (size u) le.
by move=> o; rewrite -rem_catl // => /mem_rem/top.
Qed.

End Invariance.
