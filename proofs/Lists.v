(* Facts about lists that MathComp lacks. *)
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
Set Implicit Arguments.
Unset Strict Implicit.

Section Lists.
Variable T : eqType.
Implicit Types (a b c : T) (s u v : seq T).

Lemma rem_catl a u v : a \in u -> rem a (u ++ v) = rem a u ++ v.
Proof. by elim: u => //= b u IH; rewrite inE eq_sym; case: eqP => //= _ /IH ->. Qed.

Lemma rem_catr a u v : a \notin u -> rem a (u ++ v) = u ++ rem a v.
Proof. by elim: u => //= b u IH; rewrite inE eq_sym; case: eqP => //= _ /IH ->. Qed.

Lemma rem_mid a u v : uniq (u ++ a :: v) -> rem a (u ++ a :: v) = u ++ v.
Proof.
by rewrite cat_uniq /= negb_or => /and3P[_ /andP[/rem_catr -> _] _] /=; rewrite eqxx.
Qed.

Lemma rem_rev a s : uniq s -> rem a (rev s) = rev (rem a s).
Proof. by move=> U; rewrite !rem_filter ?rev_uniq // filter_rev. Qed.

Lemma mem_mid a u v : a \in u ++ a :: v.
Proof. by rewrite mem_cat mem_head orbT. Qed.

Lemma mem_mid2 a b u v : b \in u ++ a :: b :: v.
Proof. by rewrite -cat_rcons mem_mid. Qed.

Lemma uniq_neq a b u v : uniq (u ++ a :: b :: v) -> a != b.
Proof. by rewrite cat_uniq /= inE => /and4P[_ _ /norP[]]. Qed.

Lemma perm_mid a u v : perm_eq (u ++ a :: v) (a :: u ++ v).
Proof. by rewrite -cat1s perm_catCA. Qed.

Lemma perm_swap a b u v : perm_eq (u ++ a :: b :: v) (u ++ b :: a :: v).
Proof. by rewrite perm_cat2l (perm_mid b [:: a]). Qed.

Lemma perm_pair a b c d u v u' v' :
  perm_eq (u ++ a :: b :: v) (u' ++ a :: b :: v') ->
  perm_eq (u ++ c :: d :: v) (u' ++ c :: d :: v').
Proof.
have front x y s t : perm_eq (s ++ x :: y :: t) (x :: y :: s ++ t).
  exact/permEl/(perm_catCA s [:: x; y] t).
by do 2 rewrite (permPl (front _ _ u v)) (permPr (front _ _ u' v')) !perm_cons.
Qed.

Lemma subseq_mid a u v : subseq (u ++ v) (u ++ a :: v).
Proof. exact: cat_subseq (subseq_refl u) (subseq_cons v a). Qed.

Lemma subseq_before a b c u v : c \in u -> subseq [:: c; a; b] (u ++ a :: b :: v).
Proof. by rewrite -sub1seq => /cat_subseq; apply; apply: (prefix_subseq [:: a; b]). Qed.

Lemma subseq_after a b c u v : c \in v -> subseq [:: a; b; c] (u ++ a :: b :: v).
Proof.
by move=> cv; apply: subseq_trans (suffix_subseq u _); rewrite /= !eqxx sub1seq.
Qed.

Lemma subseq_index a b s : uniq s -> subseq [:: a; b] s -> index a s < index b s.
Proof.
elim: s => //= c s IH /andP[cs U]; rewrite (eq_sym c a); case: eqP => _ sub.
  by move: sub; rewrite sub1seq; case: eqP cs => // -> /negPf ->.
have /(mem_subseq sub) : b \in [:: a; b] by rewrite !inE eqxx orbT.
by case: eqP cs => [-> /negPf -> //|_ _ _]; apply: IH.
Qed.

Lemma split_mem a s : a \in s -> exists u v, s = u ++ a :: v.
Proof.
move=> sa; exists (take (index a s) s), (drop (index a s).+1 s).
by rewrite -drop_index // cat_take_drop.
Qed.

Lemma neighbours a b s : a \in s -> b \in s -> a != b ->
  (forall c, ~ subseq [:: a; c; b] s) -> (forall c, ~ subseq [:: b; c; a] s) ->
  exists u v, s = u ++ a :: b :: v \/ s = u ++ b :: a :: v.
Proof.
have gap x y c u w v : subseq [:: x; c; y] (u ++ x :: c :: w ++ y :: v).
  by apply: subseq_after; apply: mem_mid.
move=> /split_mem[u [v ->]]; rewrite mem_cat inE (eq_sym b) => /or3P[|->//|].
  case/split_mem=> u1 [[|c u2] ->] _ _; rewrite -catA /=; last by move/(_ c (gap _ _ _ _ _ _)).
  by exists u1, v; right.
case/split_mem=> [[|c v1] [v2 ->]] _; last by move/(_ c (gap _ _ _ _ _ _)).
by exists u, v2; left.
Qed.

Lemma split_at k s : k < size s -> exists u a v, s = u ++ a :: v /\ size u = k.
Proof.
case: s => // a s lt; exists (take k (a :: s)), (nth a (a :: s) k), (drop k.+1 (a :: s)).
by rewrite -drop_nth // cat_take_drop size_take lt.
Qed.

Lemma split_at2 k s : k.+1 < size s -> exists u a b v, s = u ++ a :: b :: v /\ size u = k.
Proof.
move=> lt; have [u [a [[|b v] [E su]]]] := split_at (ltnW lt); last by exists u, a, b, v.
by move: lt; rewrite E size_cat addn1 su ltnn.
Qed.

Lemma index_mid a u v : uniq (u ++ a :: v) -> index a (u ++ a :: v) = size u.
Proof.
by rewrite cat_uniq /= negb_or => /and3P[_ /andP[au _] _]; apply: index_pivot.
Qed.

Lemma size_split a b u v u' v' :
  size u = size u' -> size (u ++ a :: v) = size (u' ++ b :: v') -> size v = size v'.
Proof. by rewrite !size_cat => -> /addnI[]. Qed.

Lemma injection_onto (f : T -> T) s t : uniq s -> size t <= size s ->
  {in s &, injective f} -> {in s, forall a, f a \in t} -> uniq t -> perm_eq (map f s) t.
Proof.
move=> U le inj into Ut; have Uf : uniq (map f s) by rewrite map_inj_in_uniq.
apply: uniq_perm => //; apply: (uniq_min_size Uf _ _).2; last by rewrite size_map.
by move=> _ /mapP[a /into ? ->].
Qed.

End Lists.
