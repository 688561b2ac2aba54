(** * The compiler to flat programs *)

From Coq Require Import Sorted.
From Lamvm Require Export FlatFacts.
From Lamvm Require Import Flat.

Lemma in_insert m n xs : In m (insert n xs) <-> n = m \/ In m xs.
Proof.
  induction xs as [|x xs IH]; cbn; [easy|].
  destruct (Nat.compare_spec n x); cbn; intuition congruence.
Qed.

Lemma in_union n xs ys : In n (fold_right insert ys xs) <-> In n xs \/ In n ys.
Proof. induction xs; cbn; rewrite ?in_insert; tauto. Qed.

Lemma in_outside n xs : In n (outside xs) <-> In (S n) xs.
Proof. induction xs as [|[|x] xs IH]; cbn; intuition congruence. Qed.

Fixpoint occurs (n : nat) (P : program) : Prop :=
  match P with
  | Ret => False
  | Var m P => m = n \/ occurs n P
  | Lam Q P => occurs (S n) Q \/ occurs n P
  | App P => occurs n P
  end.

Lemma in_free n P : In n (free P) <-> occurs n P.
Proof.
  revert n. induction P; intros m; cbn;
    now rewrite ?in_insert, ?in_union, ?in_outside, ?IHP, ?IHP1, ?IHP2.
Qed.

Lemma insert_sorted n xs : StronglySorted lt xs -> StronglySorted lt (insert n xs).
Proof.
  induction 1 as [|x xs Hs IH Hx]; cbn; [repeat constructor|].
  destruct (Nat.compare_spec n x); repeat constructor; auto; rewrite Forall_forall in *.
  - intros y Hy%Hx. lia.
  - intros y [<-|Hy]%in_insert; auto.
Qed.

Lemma free_sorted P : StronglySorted lt (free P).
Proof.
  induction P; cbn; auto using insert_sorted, SSorted_nil.
  induction (outside _); cbn; auto using insert_sorted.
Qed.

(** An abstraction captures exactly its free variables, in increasing order. *)
Theorem captures_exact Q :
  StronglySorted lt (outside (free Q)) /\ forall n, In n (outside (free Q)) <-> occurs (S n) Q.
Proof.
  split; [|intros n; now rewrite in_outside, in_free].
  induction (free_sorted Q) as [|[|x] xs _ IH Hx]; cbn; [constructor|easy|constructor; [easy|]].
  rewrite Forall_forall in *. intros y Hy%in_outside%Hx. lia.
Qed.

Lemma nth_position n xs : In n xs -> nth_error xs (position n xs) = Some n.
Proof.
  induction xs as [|x xs IH]; cbn; [easy|]. destruct (Nat.eqb_spec n x) as [->|]; [easy|].
  intros [->|]; [easy|auto].
Qed.

Lemma unflatten_compile P xs a E :
  (forall n, occurs n P -> fetch a E (locate xs n) = Some (Bound n)) ->
  unflatten a E (compile xs P) = Some P.
Proof.
  revert xs a E. induction P as [|n P IH|Q IHQ P IH|P IH]; cbn; intros xs a E H;
    rewrite ?H, ?IH by auto; try easy.
  assert (X : forall ys, (forall n, In n ys -> occurs (S n) Q) ->
                traverse (fetch a E) (map (locate xs) ys) = Some (map Bound ys)).
  { induction ys as [|y ys IHys]; cbn; intros Hy; [easy|]. now rewrite H, IHys by auto. }
  rewrite X by apply captures_exact. rewrite IHQ; [easy|]. intros [|n] Hn; [easy|]. cbn.
  now rewrite !nth_error_map, nth_position by now apply captures_exact.
Qed.

Lemma occurs_bound P k n : boundP P k -> occurs n P -> n < k.
Proof.
  intros H. revert n. induction H as [|? ? ? ? _ IH|? ? ? _ IHQ _ IH|]; cbn; intros m; [easy|..|auto].
  - intros [<-|]; auto.
  - intros [H%IHQ|]; [lia|auto].
Qed.

Theorem flat_start s : closed s -> refines_term (start s) s.
Proof.
  intros H%closed_gamma. exists (Stack.start s). split; [|apply stack_start].
  unfold refines, decompile. cbn. rewrite unflatten_compile; [easy|].
  intros n Hn%(occurs_bound _ _ _ H). lia.
Qed.
