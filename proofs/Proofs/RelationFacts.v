(** * Relations *)

From Lamvm Require Export Tactics.

Section Graph.
  Context {X Y : Type} (R : X -> Y -> Prop) (f : X -> option Y).
  Hypothesis graph : forall x y, f x = Some y <-> R x y.

  Lemma graph_functional : functional R.
  Proof. intros x y y' H%graph H'%graph. congruence. Qed.

  Lemma graph_computable : computable R.
  Proof.
    exists f. intros x. destruct (f x) eqn:E; [now apply graph|]. intros [y H%graph]. congruence.
  Qed.
End Graph.

Lemma compose_functional {X Y Z} (R : X -> Y -> Prop) (S : Y -> Z -> Prop) :
  functional R -> functional S -> functional (compose R S).
Proof.
  intros HR HS x z z' (y & H1 & H2) (y' & H3 & H4). rewrite (HR _ _ _ H1 H3) in H2. eauto.
Qed.

Section Span.
  Context {X : Type} (R : X -> X -> Prop).

  (** Fact 1 (1) *)
  Fact evaluates_functional : functional R -> functional (evaluates R).
  Proof.
    intros HR x y z H. induction H as [x Hx|x x' y Hx _ IH]; intros H'; inv H'.
    - reflexivity.
    - destruct Hx. eexists; eauto.
    - destruct H. eexists; eauto.
    - apply IH. now rewrite (HR _ _ _ Hx H).
  Qed.

  (** Fact 1 (2) *)
  Fact evaluates_terminates x y : functional R -> evaluates R x y -> terminates R x.
  Proof.
    intros HR. induction 1 as [x Hx|x x' y Hx _ IH]; constructor; intros z Hz.
    - destruct Hx. now exists z.
    - now rewrite (HR _ _ _ Hz Hx).
  Qed.

  (** Fact 1 (3) *)
  Fact terminates_evaluates x : computable R -> terminates R x -> exists y, evaluates R x y.
  Proof.
    intros [f Hf]. induction 1 as [x _ IH]. specialize (Hf x). destruct (f x) as [x'|].
    - destruct (IH _ Hf) as [y Hy]. eauto.
    - eauto.
  Qed.

  Lemma evaluates_irreducible x y : evaluates R x y -> ~ reducible R y.
  Proof. now induction 1. Qed.

  Lemma measure_terminates (size : X -> nat) :
    (forall x y, R x y -> size y < size x) -> forall x, terminates R x.
  Proof.
    intros H x. induction x using (induction_ltof1 _ size). constructor. unfold ltof in *. auto.
  Qed.
End Span.
