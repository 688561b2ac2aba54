(** * Decompilers for heap states

    Coq wants a bound on the recursion. A path through a code or a heap that represents something
    meets no address twice, so the number of addresses is always enough. *)

From Lamvm Require Export ListHeap.

Section Readback.
  Variable C : Code list_codes.

  Fixpoint read_program (fuel p : nat) : option program :=
    match fuel with
    | 0 => None
    | S fuel =>
        match phi C p with
        | Some Cret => Some Ret
        | Some (Cvar n) => do P <- read_program fuel (S p); Some (Var n P)
        | Some (Clam q) => do Q <- read_program fuel q; do P <- read_program fuel (S p); Some (Lam Q P)
        | Some Capp => do P <- read_program fuel (S p); Some (App P)
        | None => None
        end
    end.

  Definition program_of : nat -> option program := read_program (length C).

  Definition read_closure (environment : nat -> option (list closure)) (g : nat * nat) :=
    do P <- program_of (fst g); do E <- environment (snd g); Some (Clo P E).

  Definition read_value (environment : nat -> option (list FullClosure.value))
      (g : FullHeap.value list_codes nat) :=
    match g with
    | FullHeap.Free n => Some (FullClosure.Free n)
    | FullHeap.Value q b => do Q <- program_of q; do F <- environment b; Some (FullClosure.Value Q F)
    end.

  (** [item] reads what a cell holds, given a reader of environments. *)
  Fixpoint read_environment {X Y} (item : (nat -> option (list Y)) -> X -> option Y)
      (H : list (X * nat)) (fuel a : nat) : option (list Y) :=
    match fuel with
    | 0 => None
    | S fuel =>
        match list_get H a with
        | Some None => Some []
        | Some (Some (g, c)) =>
            do e <- item (read_environment item H fuel) g;
            do E <- read_environment item H fuel c; Some (e :: E)
        | None => None
        end
    end.

  Definition decompile_heap (a : Heap.state simple_heaps) : option Closure.state :=
    let '(T, V, H) := a in
    let closure := read_closure (read_environment read_closure H (S (length H))) in
    do T' <- traverse closure T; do V' <- traverse closure V; Some (T', V').

  Definition heap_term (a : Heap.state simple_heaps) : option term :=
    do b <- decompile_heap a; Stack.decompile (Closure.decompile b).

  Definition decompile_full_heap (a : FullHeap.state full_heaps) : option FullClosure.state :=
    let '(T, V, H) := a in
    let environment := read_environment read_value H (S (length H)) in
    do T' <- traverse (fun g => do P <- program_of (fst g); do E <- environment (snd g); Some (P, E)) T;
    do V' <- traverse (read_value environment) V; Some (T', V').
End Readback.
