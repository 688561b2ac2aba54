(** * Reduction in a stack of terms

    Decompilation builds the term from left to right, so the term that reduces is the one with
    nothing but values below it. The argument is the same for either kind of substitution. *)

From Lamvm Require Export Tactics.

Section Focus.
  Variables (value : term -> Prop) (red : term -> term -> Prop).

  Inductive list_step : list term -> list term -> Prop :=
  | list_step_here s s' A : red s s' -> Forall value A -> list_step (s :: A) (s' :: A)
  | list_step_below s A A' : list_step A A' -> list_step (s :: A) (s :: A').

  Lemma list_step_single s B : list_step [s] B -> exists s', B = [s'] /\ red s s'.
  Proof. intros H. inv H; [eauto|easy]. Qed.

  Hypothesis red_left : forall s s' t, red s s' -> red (app s t) (app s' t).
  Hypothesis red_right : forall v t t', value v -> red t t' -> red (app v t) (app v t').

  Lemma list_step_app t s A B :
    list_step (t :: s :: A) B ->
    exists t' s' A', B = t' :: s' :: A' /\ list_step (app s t :: A) (app s' t' :: A').
  Proof.
    inversion 1 as [? ? ? ? HA|? ? ? HA]; subst; inv HA; eauto 8 using list_step.
  Qed.
End Focus.
