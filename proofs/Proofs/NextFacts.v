(** * The step functions are the relations *)

From Lamvm Require Export Next RefinementFacts.

(** Both directions go by cases: on the function's branches, and on the rules. *)
Ltac by_cases next :=
  intros r a a'; split;
  [ unfold next; intros Hnext; succeeded; econstructor; eassumption
  | destruct 1; replay; reflexivity ].

Lemma next_stack_step : executes next_stack Stack.step.
Proof. by_cases next_stack. Qed.

Lemma next_closure_step : executes next_closure Closure.step.
Proof. by_cases next_closure. Qed.

Lemma next_secd_step : executes next_secd Secd.step.
Proof. by_cases next_secd. Qed.

Lemma next_modern_secd_step : executes next_modern_secd ModernSecd.step.
Proof. by_cases next_modern_secd. Qed.

Lemma next_flat_step : executes next_flat Flat.step.
Proof. by_cases next_flat. Qed.

Lemma next_full_closure_step : executes next_full_closure FullClosure.step.
Proof. by_cases next_full_closure. Qed.

Lemma next_heap_step {K M} C : executes (@next_heap K M C) (Heap.step C).
Proof.
  intros r a a'. split.
  - unfold next_heap. intros Hnext. succeeded; econstructor; eassumption.
  - destruct 1 as [| | |? ? ? ? ? ? ? ? ? ? ? Hput]; replay; now rewrite ?Hput.
Qed.

Lemma next_full_heap_step {K M} C : executes (@next_full_heap K M C) (FullHeap.step C).
Proof.
  intros r a a'. split.
  - unfold next_full_heap. intros Hnext. succeeded; econstructor; eassumption.
  - destruct 1 as [| | |? ? ? ? ? ? ? ? ? ? ? Hput]; replay; now rewrite ?Hput.
Qed.

Lemma next_tail_step : executes next_tail Tail.step.
Proof.
  intros r a a'. split.
  - destruct a as [[|[[] E] T] V]; cbn; intros H; succeeded;
      solve [apply Tail.step_app | apply Tail.step_other; [easy|now constructor]].
  - destruct 1 as [r a a' Hr H|]; [destruct H|]; now replay.
Qed.
