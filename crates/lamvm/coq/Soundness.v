(** * What the checker accepts is a reduction of L *)

From Certificate Require Export Checker.

Fixpoint bound (s : term) (k : nat) : Prop :=
  match s with var n => n < k | app s t => bound s k /\ bound t k | lam s => bound s (S k) end.

(** Puts in the terms [A] for the variables from [k] on. *)
Fixpoint close (s : term) (k : nat) (A : list term) : term :=
  match s with
  | var n => if n <? k then s else nth (n - k) A s
  | app s t => app (close s k A) (close t k A)
  | lam s => lam (close s (S k) A)
  end.

Lemma close_nil s k : close s k [] = s.
Proof.
  revert k. induction s; intros k; cbn [close]; try congruence. now destruct (n <? k), (n - k).
Qed.

Lemma bound_weaken s k m : bound s k -> k <= m -> bound s m.
Proof. revert k m. induction s; cbn; intuition eauto with arith. Qed.

Lemma bound_subst s k u : bound s k -> subst s k u = s.
Proof.
  revert k. induction s; cbn; intros k H; [|f_equal; intuition..].
  destruct (Nat.eqb_spec n k); [lia|easy].
Qed.

Definition all_closed (A : list term) : Prop := forall s k, In s A -> bound s k.

Lemma bound_close s k A : all_closed A -> bound s (k + length A) -> bound (close s k A) k.
Proof.
  intros HA. revert k. induction s; cbn [close bound]; intros k H; [|intuition..].
  destruct (Nat.ltb_spec n k); [easy|]. apply HA, nth_In. lia.
Qed.

Lemma close_cons s k u A :
  all_closed A -> bound s (S k + length A) -> subst (close s (S k) A) k u = close s k (u :: A).
Proof.
  intros HA. revert k. induction s; cbn [close bound subst]; intros k H; [|f_equal; intuition..].
  destruct (Nat.ltb_spec n (S k)), (Nat.ltb_spec n k); try lia; cbn [subst].
  - destruct (Nat.eqb_spec n k); [lia|easy].
  - replace n with k by lia. now rewrite Nat.eqb_refl, Nat.sub_diag.
  - replace (n - k) with (S (n - S k)) by lia. cbn [nth]. apply bound_subst, HA, nth_In. lia.
Qed.

Ltac cases H :=
  repeat match type of H with
  | match ?e with _ => _ end = Some _ =>
      first [is_var e; destruct e | destruct e eqn:?]; try discriminate H
  end.

Section Soundness.
  Variables (terms : Table.t term) (shapes : Table.t shape).
  Hypothesis described : Table.map (fill terms) shapes = terms.
  Notation "{{ s }}" := (fill terms s).

  Lemma fill_part i : {{part shapes i}} = {{Part i}}.
  Proof.
    cbn. rewrite <- described at 2. unfold part, entry, Table.map. rewrite Table.gmapi.
    now destruct (Table.find i shapes).
  Qed.

  Fixpoint meaning (E : environment) : list term :=
    match E with Empty => [] | Cell _ b F E => close {{Lam b}} 0 (meaning F) :: meaning E end.

  Definition term_of (s : shape) (E : environment) : term := close {{s}} 0 (meaning E).

  Definition wrap (f : frame) (s : term) : term :=
    match f with Operand t E => app s (term_of t E) | Operator b E => app (term_of (Lam b) E) s end.

  Definition plug (K : list frame) (s : term) : term := fold_left (fun s f => wrap f s) K s.

  Lemma plug_step K s t : step s t -> step (plug K s) (plug K t).
  Proof.
    revert s t. induction K as [|f K IH]; intros s t H; [easy|]. apply IH. destruct f; now constructor.
  Qed.

  (** Only the proof has this: what the environment of each name means. *)
  Definition naming : Type := positive -> option (list term).

  Fixpoint good (h : naming) (E : environment) : Prop :=
    h (name E) = Some (meaning E) /\
    match E with
    | Empty => True
    | Cell _ b F E => (bound {{Lam b}} (length (meaning F)) /\ good h F) /\ good h E
    end.

  Definition good_pair h s E : Prop := bound {{s}} (length (meaning E)) /\ good h E.

  Definition good_frame h f : Prop :=
    match f with Operand t E => good_pair h t E | Operator b E => good_pair h (Lam b) E end.

  Lemma good_closed h E : good h E -> all_closed (meaning E).
  Proof.
    induction E as [|id b F IHF E IHE]; [easy|]. intros (_ & [Hb HF] & HE) s k [<-|H]; [|now apply IHE].
    apply (bound_weaken _ 0); [apply bound_close; auto|lia].
  Qed.

  Lemma good_extend (h h' : naming) E : (forall i A, h i = Some A -> h' i = Some A) -> good h E -> good h' E.
  Proof. intros H. induction E; cbn [good]; intuition. Qed.

  Lemma lookup_sound h E n b F :
    good h E -> lookup E n = Some (b, F) ->
    good_pair h (Lam b) F /\ nth_error (meaning E) (N.to_nat n) = Some (term_of (Lam b) F).
  Proof.
    revert n. induction E as [|id c G _ E IH]; [easy|]. intros n (_ & Hc & HE) H.
    cbn [lookup] in H. destruct n as [|n]; [now injection H as <- <-|].
    replace (N.to_nat (N.pos n)) with (S (N.to_nat (N.pred (N.pos n)))) by lia. now apply IH.
  Qed.

  (** ** The machine *)

  Definition stands_for (a : state) (t : term) : Prop :=
    let (id, s, E, K) := a in
    t = plug K (term_of s E) /\
    exists h, (forall i A, h i = Some A -> (i < id)%positive) /\ good_pair h s E /\ Forall (good_frame h) K.

  Lemma contract_beta id b E c F K t :
    stands_for (State id (Lam b) E (Operator c F :: K)) t ->
    exists u, step t u /\ stands_for (State (Pos.succ id) c (Cell id b E F) K) u.
  Proof.
    intros (-> & h & unused & [Hb HE] & [[Hc HF] HK]%Forall_cons_iff). eexists. split; [|split; [easy|]].
    - apply (plug_step K (app _ _)). unfold term_of. cbn [meaning].
      rewrite <- close_cons by eauto using good_closed. apply step_beta.
    - set (h' i := if (i =? id)%positive then Some (meaning (Cell id b E F)) else h i).
      assert (keeps : forall G, good h G -> good h' G).
      { intros G. apply good_extend. intros i A H. unfold h'.
        destruct (Pos.eqb_spec i id); [apply unused in H; lia|easy]. }
      exists h'. split; [|repeat split; auto].
      + intros i A. unfold h'. destruct (Pos.eqb_spec i id); [|intros H%unused]; lia.
      + unfold h'. cbn [name]. now rewrite Pos.eqb_refl.
      + revert HK. apply Forall_impl. intros [] []; split; auto.
  Qed.

  Lemma contract_sound fuel id s E K a t :
    contract shapes fuel id s E K = Some a -> stands_for (State id s E K) t ->
    exists u, step t u /\ stands_for a u.
  Proof.
    revert s E K. induction fuel as [|fuel IH]; [easy|]. intros s E K H. cbn in H. cases H.
    4: { injection H as <-. apply contract_beta. }
    all: intros (-> & h & unused & [Hs HE] & HK); apply (IH _ _ _ H); clear H IH.
    - (* variable *) destruct (lookup_sound _ _ _ _ _ HE Heqo) as [Hb Hn]. split; [|eauto].
      f_equal. unfold term_of at 1. cbn. rewrite Nat.sub_0_r. now apply nth_error_nth.
    - (* application *) destruct Hs. split; [easy|]. exists h. now repeat constructor.
    - (* operand *) apply Forall_cons_iff in HK as [Ht HK]. split; [easy|]. exists h.
      split; [easy|]. split; [easy|]. now constructor.
    - (* part *) unfold stands_for, good_pair, term_of. rewrite fill_part. eauto 6.
  Qed.

  Definition initial : naming := fun i => match i with xH => Some [] | _ => None end.

  Lemma run_sound fuel k s a :
    bound {{s}} 0 -> run shapes fuel k s = Some a -> exists t, steps (N.to_nat k) {{s}} t /\ stands_for a t.
  Proof.
    intros Hs. unfold run. rewrite N2Nat.inj_iter. revert a.
    induction (N.to_nat k) as [|n IH]; intros a H; simpl Nat.iter in H.
    - injection H as <-. exists {{s}}. split; [constructor|]. split; [symmetry; apply close_nil|].
      exists initial. repeat split; auto. now intros [].
    - cases H. destruct (IH _ eq_refl) as (t & Hst & Ht).
      destruct (contract_sound _ _ _ _ _ _ _ H Ht) as (u & Htu & Hu). eauto using steps.
  Qed.

  (** ** The comparison *)

  Definition agrees (s : term) (k : nat) (A : list term) (r : term) : Prop :=
    bound s (k + length A) /\ close s k A = r.

  Definition holds (h : naming) (f : fact) : Prop :=
    let (s, k, E, i) := f in forall A, h E = Some A -> agrees {{s}} (N.to_nat k) A {{Part i}}.

  Definition truthful (h : naming) (M : memo) : Prop := forall key f, In f (entry [] M key) -> holds h f.

  Lemma truthful_empty h : truthful h (Table.empty _).
  Proof. intros key f. unfold entry. now rewrite Table.gempty. Qed.

  Lemma recalled h M s k E i :
    truthful h M -> good h E -> recalls M (Known s k (name E) i) = true ->
    agrees {{s}} (N.to_nat k) (meaning E) {{Part i}}.
  Proof.
    unfold recalls. intros HM HE. destruct (in_dec _ _ _) as [H|]; [intros _|easy].
    apply (HM _ _ H). destruct E; apply HE.
  Qed.

  Lemma remembered h M s k E i :
    truthful h M -> good h E -> agrees {{s}} (N.to_nat k) (meaning E) {{Part i}} ->
    truthful h (remember M (Known s k (name E) i)).
  Proof.
    intros HM HE H key f. unfold remember, entry at 1. set (own := hash _).
    destruct (Pos.eq_dec key own) as [->|]; [rewrite Table.gss|rewrite Table.gso by easy; apply HM].
    intros [<-|Hf]; [|exact (HM _ _ Hf)]. intros A HA.
    now replace A with (meaning E) by (destruct E; destruct HE; congruence).
  Qed.

  Lemma agree_sound h fuel s k E r M M' :
    agree shapes fuel s k E r M = Some M' -> good h E -> truthful h M ->
    truthful h M' /\ agrees {{s}} (N.to_nat k) (meaning E) {{r}}.
  Proof.
    revert s k E r M M'. induction fuel as [|fuel IH]; [easy|]. intros s k E r M M' H HE HM.
    cbn [agree] in H. cases H; try injection H as <-;
      (* a part on either side *)
      try solve [ split; [|eapply recalled]; eassumption
                | apply IH in H; [now rewrite fill_part in H|easy..]
                | apply IH in Heqo as [HM' H]; [|easy..]; rewrite fill_part in H; auto using remembered ].
    - (* free variable *) apply N.leb_le in Heqb. destruct (lookup_sound _ _ _ _ _ HE Heqo) as [[_ HF] Hn].
      destruct (IH _ _ _ _ _ _ H HF HM) as (HM' & _ & <-). rewrite N2Nat.inj_sub in Hn.
      assert (N.to_nat n - N.to_nat k < length (meaning E)) by (apply nth_error_Some; congruence).
      repeat split; [easy|cbn; lia|]. cbn [fill close].
      destruct (Nat.ltb_spec (N.to_nat n) (N.to_nat k)); [lia|now apply nth_error_nth].
    - (* bound variable *) apply N.leb_gt in Heqb. apply N.eqb_eq in Heqb0 as <-.
      repeat split; [easy|cbn; lia|]. cbn [fill close].
      destruct (Nat.ltb_spec (N.to_nat n) (N.to_nat k)); [easy|lia].
    - (* application *) destruct (IH _ _ _ _ _ _ Heqo HE HM) as (HM1 & ? & ?).
      destruct (IH _ _ _ _ _ _ H HE HM1) as (HM2 & ? & ?). repeat split; cbn; auto; congruence.
    - (* abstraction *) destruct (IH _ _ _ _ _ _ H HE HM) as (HM1 & X). rewrite N2Nat.inj_succ in X.
      destruct X. repeat split; cbn; auto; congruence.
  Qed.

  Lemma agree_in_sound h fuel K s E r M M' :
    agree_in shapes fuel K s E r M = Some M' -> good h E -> Forall (good_frame h) K -> truthful h M ->
    fold_right wrap (term_of s E) K = {{r}}.
  Proof.
    intros H HE HK. revert r M H. induction HK as [|f K Hf _ IH]; cbn [agree_in fold_right]; intros r M H HM.
    - now apply (agree_sound h) in H as (_ & _ & H).
    - replace {{r}} with {{match r with Part i => part shapes i | _ => r end}}
        by (destruct r; auto using fill_part).
      cases H; destruct (agree_sound h _ _ _ _ _ _ _ Heqo (proj2 Hf) HM) as (HM' & _ & X);
        rewrite (IH _ _ H HM'); cbn [wrap fill]; now rewrite <- X.
  Qed.

  Theorem check_sound depth s r k program result :
    {{s}} = program -> {{r}} = result -> check shapes depth k s r = Some tt ->
    steps (N.to_nat k) program result.
  Proof.
    unfold check. intros <- <- H. cases H.
    apply (agree_sound initial) in Heqo as (_ & Hs & _); [|easy|apply truthful_empty].
    apply run_sound in Heqo0 as (t & Ht & -> & h & _ & [_ HE] & HK); [|easy].
    rewrite <- rev_alt in Heqo1.
    apply (agree_in_sound h) in Heqo1; auto using Forall_rev, truthful_empty.
    now rewrite <- Heqo1, fold_left_rev_right.
  Qed.
End Soundness.
