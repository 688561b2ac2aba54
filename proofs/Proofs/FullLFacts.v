(** * Full substitution *)

From Lamvm Require Export LFacts.
From Lamvm Require Import Next FullL.

Lemma instantiate_ext s f g : (forall n, f n = g n) -> instantiate f s = instantiate g s.
Proof.
  revert f g. induction s; cbn; intros f g H; f_equal; auto.
  apply IHs. intros [|n]; cbn; congruence.
Qed.

Lemma instantiate_id s f : (forall n, f n = var n) -> instantiate f s = s.
Proof.
  revert f. induction s; cbn; intros f H; f_equal; auto. apply IHs. intros [|n]; cbn; now rewrite ?H.
Qed.

Lemma rename_instantiate s f : rename f s = instantiate (fun n => var (f n)) s.
Proof.
  revert f. induction s; cbn; intros f; f_equal; auto. rewrite IHs. apply instantiate_ext. now intros [].
Qed.

Lemma instantiate_rename s f g : instantiate g (rename f s) = instantiate (fun n => g (f n)) s.
Proof.
  revert f g. induction s; cbn; intros f g; f_equal; auto.
  rewrite IHs. apply instantiate_ext. now intros [].
Qed.

Lemma rename_after s f g : rename g (instantiate f s) = instantiate (fun n => rename g (f n)) s.
Proof.
  revert f g. induction s; cbn; intros f g; f_equal; auto.
  rewrite IHs. apply instantiate_ext. intros [|n]; cbn; [easy|].
  now rewrite (rename_instantiate (rename S _)), (rename_instantiate (rename g _)), !instantiate_rename.
Qed.

Lemma instantiate_twice s f g :
  instantiate g (instantiate f s) = instantiate (fun n => instantiate g (f n)) s.
Proof.
  revert f g. induction s; cbn; intros f g; f_equal; auto.
  rewrite IHs. apply instantiate_ext. intros [|n]; cbn; [easy|].
  now rewrite instantiate_rename, rename_after.
Qed.

(** The reason why an environment implements full substitution. *)
Lemma beta_binding s v f :
  instantiate (binding [v]) (instantiate (up f) s)
  = instantiate (fun n => match n with 0 => v | S n => f n end) s.
Proof.
  rewrite instantiate_twice. apply instantiate_ext. intros [|n]; cbn [up]; [easy|].
  rewrite instantiate_rename. now apply instantiate_id.
Qed.

Lemma next_full_l_step s t : next_full_l s = Some t <-> step s t.
Proof.
  split.
  - revert t. induction s as [|s1 IH1 s2 IH2|]; intros t H; cbn in H; succeeded;
      solve [now apply step_beta | apply step_left; auto | apply step_right; [easy|auto]].
  - induction 1 as [s v Hv|s s' t H IH|v t t' Hv H IH]; cbn.
    + now destruct v.
    + rewrite IH. now destruct H.
    + rewrite IH. now destruct v, H.
Qed.

Lemma full_step_functional : functional step.
Proof. exact (graph_functional _ _ next_full_l_step). Qed.

Lemma value_irreducible v t : is_value v -> ~ step v t.
Proof. intros Hv H. now destruct H. Qed.

(** Reduction is stable under the substitution of values. *)
Theorem substitutivity f s t :
  (forall n, is_value (f n)) -> step s t -> step (instantiate f s) (instantiate f t).
Proof.
  intros Hf. assert (values : forall v, is_value v -> is_value (instantiate f v)) by (intros []; cbn; auto).
  induction 1 as [s v Hv| |]; cbn [instantiate]; auto using step.
  replace (instantiate f (instantiate (binding [v]) s))
    with (instantiate (binding [instantiate f v]) (instantiate (up f) s)); [auto using step|].
  rewrite beta_binding, instantiate_twice. apply instantiate_ext. now intros [].
Qed.

(** ** On closed terms the two calculi agree *)

Lemma instantiate_bound s k f : bound s k -> (forall n, n < k -> f n = var n) -> instantiate f s = s.
Proof.
  intros H. revert f. induction H; cbn; intros f Hf; f_equal; auto.
  apply IHbound. intros [|n] Hn; cbn; [easy|]. now rewrite Hf by lia.
Qed.

Lemma instantiate_subst s k u f :
  closed u -> bound s (S k) -> (forall n, n <= k -> f n = subst (var n) k u) ->
  instantiate f s = subst s k u.
Proof.
  intros Hu. revert k f. induction s; intros k f H Hf; inv H; [apply Hf; lia|cbn; f_equal; auto..].
  apply IHs; [easy|]. intros [|n] Hn; cbn; [easy|]. rewrite Hf by lia. cbn.
  destruct (n =? k); [|easy]. rewrite rename_instantiate. now apply (instantiate_bound _ 0).
Qed.

Theorem closed_agreement s t : closed s -> step s t <-> L.step s t.
Proof.
  assert (beta : forall s u, closed (lam s) -> closed u -> instantiate (binding [u]) s = subst s 0 u).
  { intros b u Hb Hu. inv Hb. apply instantiate_subst; [easy..|]. now intros [|n]. }
  assert (values : forall v, closed v -> is_value v -> abstraction v).
  { intros v Hv. inv Hv; [lia|easy|now eexists]. }
  intros Hs. split; induction 1; inversion Hs as [|? ? ? Hl Hr|]; subst.
  - rewrite beta by easy. destruct (values _ Hr H) as [u ->]. constructor.
  - auto using L.step.
  - destruct (values _ Hl H) as [u ->]. auto using L.step.
  - rewrite <- beta by easy. now constructor.
  - auto using step.
  - apply step_right; [easy|auto].
Qed.
