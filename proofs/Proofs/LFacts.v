(** * L *)

From Lamvm Require Export RelationFacts.
From Lamvm Require Import Next.
Import L.

Lemma next_l_step s t : next_l s = Some t <-> step s t.
Proof.
  split.
  - revert t. induction s as [|s1 IH1 s2 IH2|]; intros t H; cbn in H; succeeded; auto using step.
  - induction 1 as [|s s' t H IH|s t t' H IH]; [easy|..]; cbn; rewrite IH; now destruct H.
Qed.

(** Fact 2 *)
Fact step_functional : functional step.
Proof. exact (graph_functional _ _ next_l_step). Qed.

Fact step_computable : computable step.
Proof. exact (graph_computable _ _ next_l_step). Qed.

Definition exactly_one (A B C : Prop) : Prop :=
  (A \/ B \/ C) /\ ~ (A /\ B) /\ ~ (A /\ C) /\ ~ (B /\ C).

Lemma abstraction_irreducible s : abstraction s -> ~ reducible step s.
Proof. intros [t ->] [u H]. inv H. Qed.

Lemma stuck_irreducible s : stuck s -> ~ reducible step s.
Proof.
  induction 1 as [|s t H IH|s t H IH]; intros [u Hu]; inv Hu;
    solve [easy | apply IH; eexists; eauto].
Qed.

(** Fact 3 *)
Fact term_trichotomy s : exactly_one (reducible step s) (abstraction s) (stuck s).
Proof.
  repeat split.
  - unfold reducible, abstraction. induction s as [|s IHs t IHt|]; eauto using stuck.
    destruct IHs as [[s' H]|[[s' ->]|H]]; eauto using step, stuck.
    destruct IHt as [[t' H]|[[t' ->]|H]]; eauto using step, stuck.
  - intros [H H']. now apply abstraction_irreducible in H.
  - intros [H H']. now apply stuck_irreducible in H.
  - intros [[t ->] H]. inv H.
Qed.

Lemma bound_weaken s k k' : bound s k -> k <= k' -> bound s k'.
Proof.
  intros H. revert k'. induction H; constructor; auto with arith; lia.
Qed.

Lemma bound_subst s k u : bound s (S k) -> closed u -> bound (subst s k u) k.
Proof.
  intros H Hu. revert k H. induction s; intros k H; inv H; cbn; auto using bound.
  destruct (Nat.eqb_spec n k); [eapply bound_weaken; eauto with arith|constructor; lia].
Qed.

Lemma step_closed s t : step s t -> closed s -> closed t.
Proof.
  unfold closed. induction 1; intros Hs; inv Hs; auto using bound.
  apply bound_subst; [now inv H1|assumption].
Qed.

Lemma steps_closed k s t : steps step k s t -> closed s -> closed t.
Proof. induction 1; eauto using step_closed. Qed.

Lemma closed_not_stuck s : closed s -> ~ stuck s.
Proof. intros Hs H. induction H; inv Hs; auto; lia. Qed.
