(** * The heap machine refines the closure machine *)

From Lamvm Require Export ClosureFacts CodeFacts ListHeap.

Section Heap.
  Context {K : codes} {M : heaps (heap_closure K)} (C : Code K).
  Implicit Type H : Heap M.

  (** Fact 39 *)
  Fact environment_at_functional H : functional (environment_at C H).
  Proof.
    intros a E E' HE. revert E'.
    induction HE as [a Ha|a p b c P F E Ha]; intros E' HE';
      destruct HE' as [a Ha'|a ? ? ? ? ? ? Ha']; rewrite Ha in Ha'; inv Ha'; [easy|].
    f_equal; [f_equal|]; eauto. eapply program_at_functional; eassumption.
  Qed.

  Lemma closure_at_functional H : functional (closure_at C H).
  Proof.
    intros g [P E] [P' E'] [] []. f_equal;
      [eapply program_at_functional|eapply environment_at_functional]; eassumption.
  Qed.

  (** Fact 40 *)
  Fact environment_at_extends H H' a E :
    extends H H' -> environment_at C H a E -> environment_at C H' a E.
  Proof.
    intros X. induction 1 as [a Ha|a ? ? ? ? ? ? Ha]; econstructor; eauto;
      rewrite <- X; now rewrite Ha.
  Qed.

  (** Fact 41 *)
  Fact closure_at_extends H H' g e : extends H H' -> closure_at C H g e -> closure_at C H' g e.
  Proof. destruct e. intros X []. split; eauto using environment_at_extends. Qed.

  Lemma lookup_agrees H a E n :
    environment_at C H a E ->
    match lookup H a n, nth_error E n with
    | Some g, Some e => closure_at C H g e
    | None, None => True
    | _, _ => False
    end.
  Proof.
    revert a E. induction n as [|n IH]; destruct 1 as [a Ha|a ? ? ? ? ? ? Ha]; cbn; rewrite Ha;
      [easy..|now apply IH].
  Qed.

  (** Fact 42 (1) *)
  Fact lookup_complete H a E n e :
    environment_at C H a E -> nth_error E n = Some e ->
    exists g, lookup H a n = Some g /\ closure_at C H g e.
  Proof.
    intros X%(lookup_agrees _ _ _ n) He. rewrite He in X. destruct (lookup H a n); [eauto|easy].
  Qed.

  (** Fact 42 (2) *)
  Fact lookup_sound H a E n g :
    environment_at C H a E -> lookup H a n = Some g ->
    exists e, nth_error E n = Some e /\ closure_at C H g e.
  Proof.
    intros X%(lookup_agrees _ _ _ n) Hg. rewrite Hg in X. destruct (nth_error E n); [eauto|easy].
  Qed.

  Lemma heap_progress (a : state M) b r b' : refines C a b -> Closure.step r b b' -> fires (step C) a.
  Proof.
    destruct a as [[T V] H]. intros [HT HV] Hb. unfold fires.
    destruct Hb; cbn in HT, HV; inversion HT as [|[p a] ? ? ? X _]; subst;
      destruct X as [Hp Ha]; cbn in *; inv Hp.
    - do 2 eexists. now apply step_ret.
    - edestruct lookup_complete as (g & Hg & _); [eassumption..|].
      do 2 eexists. eapply step_var; eassumption.
    - do 2 eexists. eapply step_lam; eassumption.
    - inversion HV as [|g ? ? ? _ HV']. inversion HV' as [|[q b]].
      destruct (put H g b) eqn:?. do 2 eexists. eapply step_app; eassumption.
  Qed.

  Lemma heap_simulation (a : state M) b r a' :
    refines C a b -> step C r a a' -> exists b', Closure.step r b b' /\ refines C a' b'.
  Proof.
    destruct b as [T' V']. intros X Hs.
    destruct Hs as [p a T V H Hc|p a T V H n g Hc Hg|p a T V H q Hc|p a T g q b V H H' c Hc Hput];
      destruct X as [HT HV]; cbn in HT, HV;
      inversion HT as [|? [P E] ? U X HU]; subst; destruct X as [Hp Ha]; cbn in Hp, Ha;
      destruct Hp as [? Hc'|? ? ? Hc'|? ? ? ? Hc'|? ? Hc']; rewrite Hc in Hc'; inv Hc'.
    - (* ret *) eexists. now split; [constructor|].
    - (* var *) destruct (lookup_sound _ _ _ _ _ Ha Hg) as (e & He & Hge).
      eexists. split; [constructor; eassumption|]. now split; constructor.
    - (* lam *) eexists. split; [constructor|]. now split; constructor.
    - (* app *) inversion HV as [|? [R G] ? ? [HR' HG] HV']; subst.
      inversion HV' as [|? [Q F] ? W [HQ HF] HW]; subst.
      apply HR in Hput as [Hget X]. destruct g as [r d].
      eexists. split; [constructor|]. cbn in *.
      split; repeat constructor; cbn;
        eauto 6 using environment_at_extends, at_cons, Forall2_weaken, closure_at_extends.
  Qed.

  (** Theorem 43 *)
  Theorem heap_refinement : strict_refinement (machine M C) Closure.machine (refines C).
  Proof. exact (lockstep _ _ _ heap_progress heap_simulation). Qed.

  Theorem heap_refines_functional : functional (refines (M := M) C).
  Proof.
    intros [[T V] H] [] [] [] []. f_equal; eapply Forall2_functional; eauto using closure_at_functional.
  Qed.

  Theorem heap_start_program H p a P :
    program_at C p P -> environment_at C H a [] -> refines C ([(p, a)], [], H) ([Clo P []], []).
  Proof. now split; constructor. Qed.

  Corollary heap_l_refinement : refinement (machine M C) L.step (refines_term C).
  Proof. exact (composition heap_refinement closure_l_refinement). Qed.

  Corollary heap_term_functional : functional (refines_term (M := M) C).
  Proof. exact (compose_functional _ _ heap_refines_functional closure_term_functional). Qed.
End Heap.

Corollary heap_start_term s : closed s -> refines_term (code_of s) heap_start s.
Proof.
  intros H. exists (Closure.start s). split; [|now apply closure_start].
  apply (heap_start_program (M := simple_heaps)); [apply program_at_zero|now constructor].
Qed.
