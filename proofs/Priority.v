(* Sequential priority hands out every object once, and is efficient. *)
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From Crawler Require Import Definitions Lists Preferences Invariance.
Set Implicit Arguments.
Unset Strict Implicit.

Section Priority.
Variable P : profile.

Lemma first_choice i f l : fits P (i :: f) l -> size (i :: f) = size l ->
  let o := best P i l in
  [/\ o \in l, is_peak P i l o, fits P f (rem o l) & size f = size (rem o l)].
Proof.
move=> fit sz; have [_ _ /(_ i (mem_head _ _)) [R _]] := fit.
have [|inl top] := bestP R (@mem_nth _ 0 l 0 _); first by rewrite -sz.
split=> //; last by rewrite size_rem // -sz.
exact: fits_sub (subseq_cons _ _) (rem_subseq _ _) fit.
Qed.

Lemma serve_later i f l : uniq (i :: f) ->
  {in f, serve P (i :: f) l =1 serve P f (rem (best P i l) l)}.
Proof. by case/andP=> fresh _ k kf; rewrite /= /assign; case: eqP kf fresh => // -> ->. Qed.

Lemma serve_allocates f l : fits P f l -> size f = size l -> perm_eq (map (serve P f l) f) l.
Proof.
elim: f l => [[]|i f IH l fit sz] //; have [inl _ fit' sz'] := first_choice fit sz.
have [U _ _] := fit; rewrite map_cons; have /eq_in_map-> := serve_later l U.
by rewrite (permPr (perm_to_rem inl)) /= /assign eqxx perm_cons IH.
Qed.

Lemma serve_efficient f l (y : agent -> object) :
  fits P f l -> size f = size l -> perm_eq (map y f) l ->
  (forall i, i \in f -> rank P i (y i) <= rank P i (serve P f l i)) -> {in f, y =1 serve P f l}.
Proof.
elim: f l => // i f IH l fit sz E le; have [inl top fit' sz'] := first_choice fit sz.
have [U _ /(_ i (mem_head _ _)) [R _]] := fit.
have yl : y i \in l by rewrite -(perm_mem E) mem_head.
have yi : y i = best P i l.
  apply: (rank_inj R yl); apply/eqP; rewrite eqn_leq top // andbT.
  by have := le i (mem_head _ _); rewrite /= /assign eqxx.
move=> k /predU1P[->|kf]; first by rewrite /= /assign eqxx.
rewrite serve_later //; apply: IH => // [|j jf].
  by move: E; rewrite (permPr (perm_to_rem inl)) /= yi perm_cons.
by rewrite -serve_later // le // inE jf orbT.
Qed.

End Priority.
