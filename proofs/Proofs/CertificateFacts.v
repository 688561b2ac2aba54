(** * A certificate speaks of L

    A certificate stands alone, so it defines L again. Its steps are the steps of this L. *)

From Certificate Require Calculus.
From Lamvm Require Export LFacts.

Fixpoint certified (s : Calculus.term) : term :=
  match s with
  | Calculus.var n => var n
  | Calculus.app s t => app (certified s) (certified t)
  | Calculus.lam s => lam (certified s)
  end.

Lemma certified_subst s k u : certified (Calculus.subst s k u) = subst (certified s) k (certified u).
Proof. revert k. induction s; intros k; cbn; try congruence. now destruct (n =? k). Qed.

Lemma certified_step s t : Calculus.step s t -> step (certified s) (certified t).
Proof. induction 1; cbn; rewrite ?certified_subst; now constructor. Qed.

Theorem certified_steps k s t : Calculus.steps k s t -> steps step k (certified s) (certified t).
Proof.
  induction 1 as [|k s t u _ IH H%certified_step]; [constructor|]. revert H. induction IH; eauto.
Qed.
