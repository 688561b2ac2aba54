(** * The machine with tail calls refines L *)

From Lamvm Require Export ClosureFacts.
From Lamvm Require Import Tail.

Lemma drop_continuation t P E T V s :
  refines_term (t :: Clo P E :: T, V) s -> refines_term (t :: continue P E T, V) s.
Proof.
  destruct P; [|easy..]. intros (b & [[HT HV] <-] & Hs). eexists. split; [split; [|easy]|exact Hs].
  split; [|easy]. inversion HT as [|? ? Ht HT']. inversion HT'. now constructor.
Qed.

Lemma tail_tau a a' : tau Tail.machine a a' -> tau Closure.machine a a'.
Proof. intros (r & Hr & H). destruct H; [now exists r|easy]. Qed.

Theorem tail_refinement : refinement Tail.machine L.step refines_term.
Proof.
  pose proof closure_l_refinement as R. split.
  - intros a s Ha Hs. apply reducible_fires.
    destruct (proj1 (reducible_fires _ _) (progress R _ _ Ha Hs)) as (r & b & H).
    destruct r; [| |inv H; do 2 eexists; apply step_app|];
      eexists _, b; now apply step_other; [|exact H].
  - intros a a' s Ha H%tail_tau. exact (tau_simulation R _ _ _ Ha H).
  - intros a a' s Ha H. inv H; [easy|].
    destruct (beta_simulation R _ _ _ Ha (Closure.step_app _ _ _ _ _ _ _)) as (t & Ht & Hs).
    eauto using drop_continuation.
  - intros a s H%(tau_termination R). induction H. constructor. auto using tail_tau.
Qed.
