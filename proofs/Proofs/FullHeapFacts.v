(** * Under full substitution the heap machine refines the closure machine *)

From Lamvm Require Export FullClosureFacts CodeFacts ListHeap.
From Lamvm Require Import FullHeap.

Scheme value_at_mut := Minimality for value_at Sort Prop
  with environment_at_mut := Minimality for environment_at Sort Prop.
Combined Scheme at_induction from value_at_mut, environment_at_mut.

Section Heap.
  Context {K : codes} {M : heaps (value K)} (C : Code K).
  Implicit Type H : Heap M.

  Lemma full_at_functional H : functional (value_at C H) /\ functional (environment_at C H).
  Proof.
    enough ((forall g e, value_at C H g e -> forall e', value_at C H g e' -> e = e') /\
            (forall a E, environment_at C H a E -> forall E', environment_at C H a E' -> E = E'))
      as [] by (split; red; eauto).
    apply at_induction.
    - now inversion 1.
    - intros q b Q F HQ _ IH e He. inv He. f_equal; [eapply program_at_functional|]; eauto.
    - intros a Ha E HE. destruct HE; congruence.
    - intros a g c e E Ha _ IHe _ IHE E' HE.
      destruct HE as [a Ha'|a ? ? ? ? Ha']; rewrite Ha in Ha'; inv Ha'. f_equal; auto.
  Qed.

  Lemma full_at_extends H H' :
    extends H H' ->
    (forall g e, value_at C H g e -> value_at C H' g e) /\
    (forall a E, environment_at C H a E -> environment_at C H' a E).
  Proof. intros X. apply at_induction; intros; econstructor; eauto; rewrite <- X; congruence. Qed.

  Lemma full_lookup H a E n :
    environment_at C H a E ->
    exists g, lookup H a n = Some g /\ value_at C H g (FullClosure.lookup E n).
  Proof.
    revert a E. induction n as [|n IH]; destruct 1 as [a Ha|a ? ? ? ? Ha]; cbn; rewrite Ha;
      eauto using at_free.
  Qed.

  Lemma full_heap_progress (a : state M) b r b' :
    refines C a b -> FullClosure.step r b b' -> fires (step C) a.
  Proof.
    destruct a as [[T V] H]. intros [HT HV] Hb. unfold fires.
    destruct Hb; cbn in HT, HV; inversion HT as [|[p a] ? ? ? [Hp Ha] _]; subst; cbn in *; inv Hp.
    - do 2 eexists. now apply step_ret.
    - destruct (full_lookup _ _ _ n Ha) as (g & Hg & _). do 2 eexists. eapply step_var; eassumption.
    - do 2 eexists. eapply step_lam; eassumption.
    - inversion HV as [|g ? ? ? _ HV']. inversion HV' as [|? ? ? ? X]. inversion X as [|q b].
      destruct (put H g b) eqn:?. do 2 eexists. eapply step_app; eassumption.
  Qed.

  Lemma full_heap_simulation (a : state M) b r a' :
    refines C a b -> step C r a a' -> exists b', FullClosure.step r b b' /\ refines C a' b'.
  Proof.
    destruct b as [T' V']. intros X Hs.
    destruct Hs as [p a T V H Hc|p a T V H n g Hc Hg|p a T V H q Hc|p a T g q b V H H' c Hc Hput];
      destruct X as [HT HV]; cbn in HT, HV;
      inversion HT as [|? [P E] ? U [Hp Ha] HU]; subst; cbn in Hp, Ha;
      destruct Hp as [? Hc'|? ? ? Hc'|? ? ? ? Hc'|? ? Hc']; rewrite Hc in Hc'; inv Hc'.
    - (* ret *) eexists. now split; [constructor|].
    - (* var *) edestruct full_lookup as (g' & Hg' & Hge); [exact Ha|]. rewrite Hg' in Hg. inv Hg.
      eexists. split; [constructor|]. now split; constructor.
    - (* lam *) eexists. split; [constructor|]. now split; repeat constructor.
    - (* app *) inversion HV as [|? e ? ? He HV']; subst. inversion HV' as [|? ? ? W X HW]; subst. inv X.
      apply HR in Hput as [Hget [values environments]%full_at_extends].
      eexists. split; [constructor|]. split; cbn; [|eauto using Forall2_weaken].
      repeat (split || constructor 2); cbn; eauto using at_cons.
      revert HU. apply Forall2_weaken. intros ? ? []. split; auto.
  Qed.

  Theorem full_heap_refinement : strict_refinement (machine M C) FullClosure.machine (refines C).
  Proof. exact (lockstep _ _ _ full_heap_progress full_heap_simulation). Qed.

  Corollary full_heap_l_refinement : refinement (machine M C) FullL.step (refines_term C).
  Proof. exact (composition full_heap_refinement full_closure_refinement). Qed.
End Heap.

Corollary full_heap_start_term s : refines_term (code_of s) full_heap_start s.
Proof.
  exists (FullClosure.start s). split; [|apply full_closure_start].
  split; repeat constructor. apply program_at_zero.
Qed.
