(** * The heap machine over the paper's realisations of codes and heaps *)

From Lamvm Require Export Heap.
From Lamvm Require FullHeap.

Lemma list_HR {X} (H : list (X * nat)) g a H' b :
  list_put H g a = (H', b) ->
  list_get H' b = Some (Some (g, a)) /\ forall c, list_get H c <> None -> list_get H c = list_get H' c.
Proof.
  intros [= <- <-]. split.
  - cbn. now rewrite nth_error_app2, Nat.sub_diag.
  - intros [|c] Hc; cbn in *; [easy|].
    rewrite nth_error_app1; [easy|]. apply nth_error_Some. now destruct (nth_error H c).
Qed.

Definition list_heaps (item : Type -> Type) : heaps item := {|
  Heap := list (item nat * nat);
  HA := nat;
  get := list_get;
  put := list_put;
  HR := list_HR;
|}.

Definition simple_heaps := list_heaps (heap_closure list_codes).
Definition full_heaps := list_heaps (FullHeap.value list_codes).

Definition code_of (s : term) : Code list_codes := psi (gamma s Ret).

Definition heap_machine (s : term) : Machine := Heap.machine simple_heaps (code_of s).
Definition heap_start : Heap.state simple_heaps := ([(0, 0)], [], []).

Definition full_heap_machine (s : term) : Machine := FullHeap.machine full_heaps (code_of s).
Definition full_heap_start : FullHeap.state full_heaps := ([(0, 0)], [], []).
