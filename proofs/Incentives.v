(* Nobody ends worse off than she began, and lies that do the liars no harm change nothing. *)
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq.
From Crawler Require Import Definitions Lists Preferences Invariance Market Induction.
Set Implicit Arguments.
Unset Strict Implicit.

Lemma outcome_rational P m : valid P m -> forall k c, (k, c) \in m ->
  outcome P m k \in unzip2 m /\ rank P k (outcome P m k) <= rank P k c.
Proof.
move: m; apply: market_ind => [//|m i a ok ia top IH k c kc|u v i j a b ok ba ab IH k c].
  rewrite (Leave ok ia top) /assign (same_agent ok ia kc).
  case: ifPn => [/eqP[_ ->]|ne]; first by rewrite (object_in ia).
  by have [|/objects_without //] := IH k c; rewrite mem_filter /= ne.
rewrite (Swap ok) // -objects_swap mem_cat !inE => /or4P[ku|/eqP[-> ->]|/eqP[-> ->]|kv].
- by apply: IH; rewrite mem_cat ku.
- by have [-> /leq_trans->] := IH i b (mem_mid2 _ _ _ _) => //; apply: ltnW.
- by have [-> /leq_trans->] := IH j a (mem_mid _ _ _) => //; apply: ltnW.
- by apply: IH; rewrite mem_cat !inE kv !orbT.
Qed.

Lemma swap_gains P u v i j a b (m := u ++ (i, a) :: (j, b) :: v) :
  valid P m -> prefers P i b a -> prefers P j a b ->
  prefers P i (outcome P m i) a /\ prefers P j (outcome P m j) b.
Proof.
move=> ok ba ab; rewrite !(Swap ok) //; have gain := outcome_rational (valid_swap ok).
split; [exact: leq_ltn_trans (gain i b (mem_mid2 _ _ _ _)).2 ba |].
exact: leq_ltn_trans (gain j a (mem_mid _ _ _)).2 ab.
Qed.

(* Leave, for an agent who ends with what she holds, whether or not it is her peak. *)
Lemma outcome_keeps P m : valid P m -> forall k c, (k, c) \in m -> outcome P m k = c ->
  outcome P m =1 assign k c (outcome P (without (k, c) m)).
Proof.
move: m; apply: market_ind => [//|m i a ok ia top IH k c kc|u v i j a b ok ba ab IH k c kc keeps].
  case: (eqVneq (k, c) (i, a)) => [[-> ->] _|ne]; first exact: Leave.
  have ki : k != i by rewrite (same_agent ok ia kc).
  rewrite (Leave ok ia top) {1}/assign (negPf ki) => /IH keeps x.
  rewrite (Leave ok ia top) (eq_assign _ _ (keeps _)) ?mem_filter /= ?ne // -assignC //.
  apply: eq_assign => y; rewrite [RHS](@Leave _ _ i a (valid_without _ ok)).
  - by rewrite /without -!filter_predI (eq_filter (fun=> andbC _ _)).
  - by rewrite mem_filter /= eq_sym ne.
  - by move=> o /objects_without/top.
have [gi gj] := swap_gains ok ba ab.
have ki : (i, a) != (k, c).
  by apply: contraTneq gi => -[Ei Ea]; rewrite {3}Ei keeps Ea /prefers ltnn.
have kj : (j, b) != (k, c).
  by apply: contraTneq gj => -[Ej Eb]; rewrite {3}Ej keeps Eb /prefers ltnn.
have /negPf ik : i != k by rewrite (same_agent ok kc (mem_mid _ _ _)).
have /negPf jk : j != k by rewrite (same_agent ok kc (mem_mid2 _ _ _ _)).
move=> x; rewrite (Swap ok) // (IH k c) -?(Swap ok) //; last first.
  by move: kc; rewrite !mem_cat !inE !xpair_eqE !(eq_sym k) ik jk.
apply: eq_assign => y; have := valid_without (k, c) ok.
by rewrite /without !filter_cat /= !xpair_eqE ik jk /= => /Swap->.
Qed.

(* Induction on the truthful market: each of its steps is also open under the reports Q. *)
Lemma harmless_lies P Q m : valid P m -> valid Q m ->
  (forall k, k \in unzip1 m ->
    ranking_of Q k = ranking_of P k \/ rank P k (outcome Q m k) <= rank P k (outcome P m k)) ->
  outcome Q m =1 outcome P m.
Proof.
move: m; apply: market_ind => [//|m i a ok ia top IH okQ safe|u v i j a b ok ba ab IH okQ safe].
  have stepP := Leave ok ia top.
  have stepQ : outcome Q m =1 assign i a (outcome Q (without (i, a) m)).
    have [same|le] := safe i (agent_in ia); first by apply: Leave; rewrite // /is_peak same.
    apply: outcome_keeps => //; have [inm _] := outcome_rational okQ ia.
    apply: (rank_inj (valid_peaked ok ia).1 inm); apply/eqP; rewrite eqn_leq top // andbT.
    by rewrite stepP /assign eqxx in le.
  move=> x; rewrite stepP stepQ; apply/eq_assign/IH => [|_ /mapP[[k c] + ->]].
    exact: valid_without.
  rewrite mem_filter => /andP[/= /negPf ne kc]; have := safe k (agent_in kc).
  by rewrite stepP stepQ /assign (same_agent ok ia kc) ne.
set m := u ++ _ in ok okQ safe *.
have ia : (i, a) \in m := mem_mid _ _ _; have jb : (j, b) \in m := mem_mid2 _ _ _ _.
have [gi gj] := swap_gains ok ba ab.
have ne : a != b by apply: contraTneq ba => ->; rewrite /prefers ltnn.
have line : unzip2 m = unzip2 u ++ a :: b :: unzip2 v by rewrite /unzip2 map_cat.
have baQ : prefers Q i b a.
  have [same|le] := safe i (agent_in ia); first by rewrite /prefers same.
  have pkP := valid_peaked ok ia; have pkQ := valid_peaked okQ ia.
  have [inm no_worse] := outcome_rational okQ ia; rewrite line in pkP pkQ inm.
  apply: (prefers_total pkQ.1 (mem_mid2 _ _ _ _)); first by rewrite eq_sym.
  apply/negP => lie.
  exact: no_compromise pkP pkQ ba lie inm (leq_ltn_trans le gi) (leq_ltn_trans no_worse lie).
have abQ : prefers Q j a b.
  have [same|le] := safe j (agent_in jb); first by rewrite /prefers same.
  have pkP := valid_peaked ok jb; have pkQ := valid_peaked okQ jb.
  have [inm no_worse] := outcome_rational okQ jb; rewrite line in pkP pkQ inm.
  apply: (prefers_total pkQ.1 (mem_mid _ _ _) ne); apply/negP => lie.
  exact: no_compromise pkQ pkP lie ab inm (leq_ltn_trans no_worse lie) (leq_ltn_trans le gj).
move=> x; rewrite (Swap ok) // (Swap okQ) //; apply: IH (valid_swap okQ) _ x => k.
by rewrite -(perm_mem (agents_swap _ _ _ _ _ _)) -(Swap ok) // -(Swap okQ) //; apply: safe.
Qed.
