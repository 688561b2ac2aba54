(** * Relations: the vocabulary in which the theorems are stated *)

From Coq Require Export List Arith.
Export ListNotations.

(** An equation that is left out yields [None]. *)
Notation "'do' x <- e ; f" := (match e with Some x => f | None => None end)
  (at level 200, x pattern, e at level 100, f at level 200).

Definition traverse {X Y} (f : X -> option Y) : list X -> option (list Y) :=
  fix go A :=
    match A with
    | [] => Some []
    | x :: A => do y <- f x; do B <- go A; Some (y :: B)
    end.

Section Between.
  Context {X Y : Type} (R : X -> Y -> Prop).

  Definition functional : Prop := forall x y y', R x y -> R x y' -> y = y'.

  Definition reducible (x : X) : Prop := exists y, R x y.

  Definition computable : Prop :=
    exists f : X -> option Y,
      forall x, match f x with Some y => R x y | None => ~ reducible x end.
End Between.

Definition compose {X Y Z} (R : X -> Y -> Prop) (S : Y -> Z -> Prop) (x : X) (z : Z) : Prop :=
  exists y, R x y /\ S y z.

Section On.
  Context {X : Type} (R : X -> X -> Prop).

  Inductive terminates (x : X) : Prop :=
  | terminates_intro : (forall y, R x y -> terminates y) -> terminates x.

  (** The span of [R]: [y] is a normal form of [x]. *)
  Inductive evaluates : X -> X -> Prop :=
  | evaluates_normal x : ~ reducible R x -> evaluates x x
  | evaluates_step x x' y : R x x' -> evaluates x' y -> evaluates x y.

  (** Exactly [k] steps. *)
  Inductive steps : nat -> X -> X -> Prop :=
  | steps_none x : steps 0 x x
  | steps_more k x x' y : R x x' -> steps k x' y -> steps (S k) x y.
End On.
