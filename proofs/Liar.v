(* One liar gains nothing, even if her lie changes the axis. A move by the others is open with or
   without the lie; and if they have none, the truth gets her her peak. *)
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From Crawler Require Import Definitions Lists Preferences Invariance Market Induction.
From Crawler Require Import Axes Incentives.
Set Implicit Arguments.
Unset Strict Implicit.

Section Liar.
Variables (P : profile) (i : agent).

Lemma first_served u a v (m := u ++ (i, a) :: v) : valid P m ->
  (forall o, o \in unzip2 v -> ~~ prefers P i o a) ->
  has_move P (predC1 i) m \/ outcome P m i = best P i (unzip2 m).
Proof.
move=> ok stops.
suff [|found] : has_move P (predC1 i) m \/ ascend P (unzip1 m) (unzip2 m) = i; [by left | |].
  by right; rewrite /outcome size_cat addnS crawlS found /= /assign eqxx.
have others : all (predC1 i) (unzip1 u).
  have [+ _ _] := ok; rewrite /unzip1 map_cat cat_uniq => /and3P[_ /norP[fresh _] _].
  exact/allP/memPn.
rewrite {}/m in ok *; case: u ok others => [|[j b] u] ok others.
  by right; apply: ascend_stops.
have [//||[_ passes]] := @walk _ _ [::] _ _ _ _ ok others; first by left.
by right; apply: etrans passes _; apply: ascend_stops.
Qed.

Lemma has_move_rev S m : has_move P S (rev m) -> has_move P S m.
Proof.
case=> [j a Sj ja top|u v j k a b Sj Sk E ba ab].
  by apply: (@CanLeave _ _ _ j a) => [//||o]; rewrite -mem_rev // -map_rev => /top.
apply: (@CanSwap _ _ _ (rev v) (rev u) k j b a) => //.
by rewrite -[m]revK E rev_cat !rev_cons !cat_rcons.
Qed.

Lemma move_or_peak m a : valid P m -> (i, a) \in m ->
  has_move P (predC1 i) m \/ outcome P m i = best P i (unzip2 m).
Proof.
move=> ok ia; have [_ V] := valid_peaked ok ia; have [u [v E]] := split_mem ia.
case: (boolP (has (prefers P i ^~ a) (unzip2 v))) => [/hasP[c cv ca]|/hasPn]; last first.
  by rewrite E in ok *; apply: first_served.
have okr := valid_rev ok; rewrite (outcome_perm ok okr) 1?perm_sym ?perm_rev //.
have -> : best P i (unzip2 m) = best P i (unzip2 (rev m)).
  by congr head; apply: eq_filter => o; rewrite /unzip2 map_rev mem_rev.
have Er : rev m = rev v ++ (i, a) :: rev u by rewrite E rev_cat rev_cons cat_rcons.
rewrite Er in okr; have [o||] := first_served okr; rewrite -?Er; last by right.
  rewrite /unzip2 map_rev mem_rev -sub1seq => ou; apply/negP => oa; apply: V oa ca.
  by rewrite E /unzip2 map_cat (cat_subseq ou) //= eqxx sub1seq.
by move/has_move_rev; left.
Qed.

Lemma one_liar Q m m' a : (forall k, k != i -> ranking_of Q k = ranking_of P k) ->
  valid P m -> valid Q m' -> perm_eq m m' -> (i, a) \in m ->
  rank P i (outcome P m i) <= rank P i (outcome Q m' i).
Proof.
move=> honest ok; move: m ok m'; apply: moves_ind => m ok left swapped m' ok' E ia.
have same := perm_mem (perm_map snd E).
have [[j b ji jb top|u v j k b c ji ki Em cb bc]|->] := move_or_peak ok ia.
- have /negPf ij : i != j by rewrite eq_sym.
  rewrite (Leave ok jb top) (@Leave _ m' j b) -?(perm_mem E) // => [|o]; last first.
    by rewrite honest // -same => /top.
  rewrite /assign ij; apply: left => //; [exact: valid_without | exact: perm_filter |].
  by rewrite mem_filter /= xpair_eqE ij.
- rewrite Em in ok E ia *; rewrite (Swap ok) //.
  have [m'' [ok'' E' ->]] := swap_on_both ok ok' E cb bc (honest j ji) (honest k ki).
  apply: swapped => //; move: ia; rewrite !mem_cat !inE !xpair_eqE !(eq_sym i).
  by rewrite (negPf ji) (negPf ki).
have [_] := bestP (valid_peaked ok ia).1 (object_in ia); apply; rewrite same.
by rewrite (perm_mem E) in ia; have [] := outcome_rational ok' ia.
Qed.

End Liar.
