(** * Programs *)

From Lamvm Require Export Tactics.

(** Fact 10 *)
Fact delta_gamma s P A : delta (gamma s P) A = delta P (s :: A).
Proof.
  revert P A. induction s as [n|s IHs t IHt|s IH]; intros P A; cbn;
    now rewrite ?IHs, ?IHt, ?IH.
Qed.

(** Fact 11 *)
Fact delta_append P A A' B : delta P A = Some A' -> delta P (A ++ B) = Some (A' ++ B).
Proof.
  revert A. induction P as [|n P IH|Q _ P IH|P IH]; cbn; intros A H; succeeded; replay;
    [easy|apply (IH (_ :: _) H)..].
Qed.

(** Lemma 12 *)
Lemma delta_substP R t Q k A B :
  represents R t -> delta Q A = Some B ->
  delta (substP Q k R) (map (fun s => subst s k (lam t)) A)
  = Some (map (fun s => subst s k (lam t)) B).
Proof.
  unfold represents. intros HR. revert k A B.
  induction Q as [|n P IH|Q IHQ P IH|P IH]; cbn; intros k A B H; succeeded.
  - reflexivity.
  - apply (IH k) in H. cbn in H. destruct (n =? k); now replay.
  - apply (IH k) in H. apply (IHQ (S k)) in Heqo. cbn in *. now replay.
  - exact (IH k _ _ H).
Qed.

(** Corollary 13 *)
Corollary represents_substP P Q s t k :
  represents P s -> represents Q t -> represents (substP P k Q) (subst s k (lam t)).
Proof. intros HP HQ. exact (delta_substP _ _ _ k _ _ HQ HP). Qed.

(** Fact 14 *)
Fact bound_gamma s P k : bound s k -> boundP P k -> boundP (gamma s P) k.
Proof. intros H. revert P. induction H; cbn; auto using boundP. Qed.

Lemma closed_gamma s : closed s -> boundP (gamma s Ret) 0.
Proof. auto using bound_gamma, boundP. Qed.

(** Fact 29 (1) *)
Fact substW_nil P k : substW P k [] = P.
Proof.
  revert k. induction P; intros k; cbn; try congruence.
  rewrite IHP. now destruct (k <=? n), (n - k).
Qed.

(** Fact 29 (2) *)
Fact boundP_weaken P k k' : boundP P k -> k <= k' -> boundP P k'.
Proof. intros H. revert k'. induction H; constructor; auto with arith; lia. Qed.

(** Fact 29 (3) *)
Fact boundP_substP P k Q : boundP P k -> substP P k Q = P.
Proof.
  induction 1; cbn; try congruence. destruct (Nat.eqb_spec n k); [lia|congruence].
Qed.

Definition bodies (W : list program) : Prop := Forall (fun P => boundP P 1) W.

Lemma body_substP P k Q : boundP P 1 -> substP P (S k) Q = P.
Proof. intros H. apply boundP_substP, (boundP_weaken _ _ _ H). lia. Qed.

(** Fact 29 (4) *)
Fact substW_cons P k Q W : bodies W -> substW P k (Q :: W) = substP (substW P (S k) W) k Q.
Proof.
  intros HW. revert k. induction P as [|n P IH| |]; intros k; cbn -[Nat.leb]; try congruence.
  rewrite IH. destruct (Nat.leb_spec k n), (Nat.leb_spec (S k) n); try lia.
  - replace (n - k) with (S (n - S k)) by lia. cbn. destruct (nth_error W _) as [R|] eqn:E; cbn.
    + now rewrite (body_substP R) by exact (Forall_nth_error _ _ _ _ HW E).
    + destruct (Nat.eqb_spec n k); [lia|easy].
  - replace n with k by lia. cbn. now rewrite Nat.sub_diag, Nat.eqb_refl.
  - cbn. destruct (Nat.eqb_spec n k); [lia|easy].
Qed.

(** Fact 29 (5) *)
Fact boundP_substW P k W : bodies W -> boundP P (length W + k) -> boundP (substW P k W) k.
Proof.
  intros HW. revert k. induction P as [|n P IH|Q IHQ P IH|P IH]; intros k H; inv H; cbn;
    auto using boundP.
  - destruct (Nat.leb_spec k n); [|auto using boundP]. destruct (nth_error W _) as [R|] eqn:E.
    + constructor; [|auto]. apply (boundP_weaken _ _ _ (Forall_nth_error _ _ _ _ HW E)). lia.
    + apply nth_error_None in E. lia.
  - constructor; [|auto]. apply IHQ. now rewrite Nat.add_succ_r.
Qed.

(** The number of commands that a program runs before it is done. *)
Fixpoint commands (P : program) : nat :=
  match P with Ret => 1 | Var _ P | Lam _ P | App P => S (commands P) end.
