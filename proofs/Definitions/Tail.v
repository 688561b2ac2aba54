(** * The closure machine with tail calls

    A state is a state of the closure machine and decompiles as one. The closure machine has
    [RET] steps that this machine lacks, so the refinement is to L, not a strict one. *)

From Lamvm Require Export Closure.

(** Pushes a continuation unless it is trivial. *)
Definition continue (P : program) (E T : list closure) : list closure :=
  match P with Ret => T | _ => Clo P E :: T end.

Inductive step : rule -> Closure.state -> Closure.state -> Prop :=
| step_other r a a' : r <> APP -> Closure.step r a a' -> step r a a'
| step_app P E T e Q F V :
    step APP (Clo (App P) E :: T, e :: Clo Q F :: V) (Clo Q (e :: F) :: continue P E T, V).

Definition machine : Machine := by_rules step.
