(** * The machine with flat closures refines the naive stack machine *)

From Lamvm Require Export StackFacts.
From Lamvm Require Import Flat.

Lemma fetch_map {X Y} (f : X -> Y) a E x :
  fetch (option_map f a) (map f E) x = option_map f (fetch a E x).
Proof. destruct x; [easy|apply nth_error_map]. Qed.

Lemma capture_map {X Y} (f : X -> Y) a E xs :
  traverse (fetch (option_map f a) (map f E)) xs = option_map (map f) (traverse (fetch a E) xs).
Proof.
  induction xs as [|x xs IH]; cbn; [easy|]. rewrite fetch_map, IH.
  now destruct (fetch a E x), (traverse (fetch a E) xs).
Qed.

(** ** Decompilation commutes with substitution *)

Definition slot_bound (k : nat) (y : slot) : Prop :=
  match y with Bound n => n < k | Known Q => boundP Q 1 end.

Definition slots_bound (k : nat) (a : option slot) (E : list slot) : Prop :=
  forall x y, fetch a E x = Some y -> slot_bound k y.

Lemma body_slots_bound k F :
  Forall (slot_bound k) F -> slots_bound (S k) (Some (Bound 0)) (map under_binder F).
Proof.
  intros HF [|i] y H; cbn in H; [inv H; cbn; lia|]. revert H. apply Forall_nth_error, Forall_map.
  revert HF. apply Forall_impl. intros []; cbn; auto with arith.
Qed.

Lemma capture_bound k a E xs F :
  slots_bound k a E -> traverse (fetch a E) xs = Some F ->
  slots_bound (S k) (Some (Bound 0)) (map under_binder F).
Proof.
  intros H HF. apply body_slots_bound. revert HF. apply traverse_Forall, Forall_forall.
  intros x _. apply H.
Qed.

Lemma unflatten_bound P k a E P' : slots_bound k a E -> unflatten a E P = Some P' -> boundP P' k.
Proof.
  revert k a E P'. induction P as [|x P IH|xs Q IHQ P IH|P IH]; cbn; intros k a E P' Hk H; succeeded;
    eauto using boundP, capture_bound.
  apply Hk in Heqo. destruct s; constructor; eauto. apply (boundP_weaken _ _ _ Heqo). lia.
Qed.

Definition subst_slot (k : nat) (R : program) (y : slot) : slot :=
  match y with Bound n => if n =? k then Known R else y | _ => y end.

Lemma unflatten_substP R P k m a E P' :
  slots_bound m a E -> unflatten a E P = Some P' ->
  unflatten (option_map (subst_slot k R) a) (map (subst_slot k R) E) P = Some (substP P' k R).
Proof.
  revert k m a E P'.
  induction P as [|x P IH|xs Q IHQ P IH|P IH]; cbn; intros k m a E P' Hm H; succeeded;
    try erewrite IH by eassumption; try easy.
  - (* var *) rewrite fetch_map, Heqo. apply Hm in Heqo. destruct s as [n|Q]; cbn.
    + now destruct (n =? k).
    + now rewrite (body_substP Q).
  - (* lam *) rewrite capture_map, Heqo. cbn.
    apply (IHQ (S k) _ _ _ _ (capture_bound _ _ _ _ _ Hm Heqo)) in Heqo0. cbn in Heqo0.
    rewrite map_map in *. erewrite map_ext, Heqo0; [easy|].
    intros [n|]; cbn; [now destruct (n =? k)|easy].
Qed.

Lemma value_induction (p : value -> Prop) :
  (forall Q E, Forall p E -> p (Value Q E)) -> forall e, p e.
Proof. intros H. fix IH 1. intros [Q E]. apply H. induction E; constructor; auto. Qed.

Lemma known_bound W : bodies W -> slots_bound 1 (Some (Bound 0)) (map Known W).
Proof.
  intros H. rewrite <- (map_map Known under_binder). now apply body_slots_bound, Forall_map.
Qed.

Lemma flat_value_bound e R : delta1 e = Some R -> boundP R 1.
Proof.
  revert R. induction e as [Q E IH] using value_induction. cbn. intros R H. succeeded.
  exact (unflatten_bound _ _ _ _ _ (known_bound _ (traverse_Forall _ _ _ _ IH Heqo)) H).
Qed.

Lemma delta0_call Q F e Q' R :
  delta1 (Value Q F) = Some Q' -> delta1 e = Some R ->
  delta0 (Task Q (Some e) F) = Some (substP Q' 0 R).
Proof.
  cbn. intros H ->. succeeded. apply (unflatten_substP R _ 0 1) in H.
  - now rewrite map_map in H.
  - apply known_bound. revert Heqo. apply traverse_Forall, Forall_forall. eauto using flat_value_bound.
Qed.

(** ** The refinement *)

(** [b] and [W] are the bodies of the values [a] and [E]. *)
Definition bodies_of a E (b : option program) (W : list program) : Prop :=
  forall x R, fetch b W x = Some R -> exists e, fetch a E x = Some e /\ delta1 e = Some R.

Lemma delta0_slots P a E P' :
  delta0 (Task P a E) = Some P' -> exists b W,
  bodies_of a E b W /\ forall P, delta0 (Task P a E) = unflatten (option_map Known b) (map Known W) P.
Proof.
  cbn. intros H. succeeded; [exists (Some p), l|exists None, l]; (split; [|easy]);
    intros [|i] R HR; cbn in HR |- *; rewrite ?(traverse_nth _ _ _ _ Heqo) in HR; succeeded; eauto.
Qed.

Lemma capture_values a E b W xs W' :
  bodies_of a E b W -> traverse (fetch b W) xs = Some W' ->
  exists F, traverse (fetch a E) xs = Some F /\ traverse delta1 F = Some W'.
Proof.
  intros X. revert W'. induction xs as [|x xs IH]; cbn; intros W' H; succeeded; [now exists []|].
  destruct (X _ _ Heqo) as (e & -> & He), (IH _ eq_refl) as (F & -> & HF).
  exists (e :: F). now replay.
Qed.

Lemma delta0_command P a E P' :
  delta0 (Task P a E) = Some P' ->
  match P with
  | FRet => P' = Ret
  | FVar x P => exists e Q R,
      fetch a E x = Some e /\ delta1 e = Some Q /\ delta0 (Task P a E) = Some R /\ P' = Lam Q R
  | FLam xs B P => exists F Q R,
      traverse (fetch a E) xs = Some F /\ delta1 (Value B F) = Some Q /\
      delta0 (Task P a E) = Some R /\ P' = Lam Q R
  | FApp P => exists R, delta0 (Task P a E) = Some R /\ P' = App R
  end.
Proof.
  intros H. destruct (delta0_slots _ _ _ _ H) as (b & W & X & D).
  destruct P; rewrite D in *; cbn [unflatten] in H; rewrite ?fetch_map, ?capture_map in H.
  - (* ret *) congruence.
  - (* var *) destruct (fetch b W x) eqn:Hx; cbn in H; succeeded.
    destruct (X _ _ Hx) as (e & He & HQ). eauto 7.
  - (* lam *) destruct (traverse (fetch b W) captures) eqn:Hx; cbn in H; succeeded.
    destruct (capture_values _ _ _ _ _ _ X Hx) as (F & HF & HW).
    exists F, p, p0. rewrite map_map in Heqo. cbn. now rewrite HW.
  - (* app *) succeeded. eauto.
Qed.

Opaque delta0 delta1.

Lemma flat_progress a b r b' : refines a b -> Stack.step r b b' -> fires step a.
Proof.
  unfold refines, decompile, fires. destruct a as [[|[P a E] T] V]; cbn; intros H Hb; succeeded; [easy|].
  apply delta0_command in Heqo1. destruct P.
  - eauto using step.
  - destruct Heqo1 as (e & _ & _ & He & _). eauto using step.
  - destruct Heqo1 as (F & _ & _ & HF & _). eauto using step.
  - destruct Heqo1 as (R & _ & ->). inv Hb.
    destruct V as [|e [|[] V]]; [cbn in Heqo0; succeeded..|eauto using step].
Qed.

Theorem flat_refinement : strict_refinement machine Stack.machine refines.
Proof.
  apply (strict_by_rules _ _ _ flat_progress). unfold refines, decompile. intros a b r a' Hb H.
  destruct H; cbn in Hb; succeeded;
    match goal with H : delta0 _ = Some _ |- _ => apply delta0_command in H; rename H into X end.
  - (* ret *) subst. eexists RET, _. replay. now repeat constructor.
  - (* var *) destruct X as (e' & Q & R & He & HQ & HR & ->). rewrite H in He. inv He.
    eexists LAM, _. replay. now repeat constructor.
  - (* lam *) destruct X as (F' & Q' & R & HF & HQ & HR & ->). rewrite H in HF. inv HF.
    eexists LAM, _. replay. now repeat constructor.
  - (* app *) destruct X as (R & HR & ->). eexists APP, _. cbn.
    erewrite delta0_call by eassumption. replay. now repeat constructor.
Qed.

Transparent delta0 delta1.

Corollary flat_l_refinement : refinement machine L.step refines_term.
Proof. exact (composition flat_refinement stack_refinement). Qed.
