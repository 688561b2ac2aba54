(** * The modern SECD machine: one stack of values and return points *)

From Lamvm Require Export Closure.
From Lamvm Require Secd.

Inductive item : Type := Value (e : closure) | Return (P : program) (E : list closure).

Inductive state : Type :=
| Run (P : program) (E : list closure) (K : list item)
| Done (e : closure).

Inductive step : rule -> state -> state -> Prop :=
| step_ret F e P E K :
    step RET (Run Ret F (Value e :: Return P E :: K)) (Run P E (Value e :: K))
| step_ret_last F e :
    step RET (Run Ret F [Value e]) (Done e)
| step_var n P E K e :
    nth_error E n = Some e ->
    step VAR (Run (Var n P) E K) (Run P E (Value e :: K))
| step_lam Q P E K :
    step LAM (Run (Lam Q P) E K) (Run P E (Value (Clo Q E) :: K))
| step_app P E e Q F K :
    step APP (Run (App P) E (Value e :: Value (Clo Q F) :: K)) (Run Q (e :: F) (Return P E :: K)).

Definition machine : Machine := by_rules step.

Definition start (s : term) : state := Run (gamma s Ret) [] [].

(** Cuts the stack at its return points: the values on top, and the frames below them. *)
Fixpoint frames (K : list item) : list closure * list Secd.frame :=
  match K with
  | [] => ([], [])
  | Value e :: K => let (V, D) := frames K in (e :: V, D)
  | Return P E :: K => let (V, D) := frames K in ([], Secd.Frame P E V :: D)
  end.

Definition decompile (a : state) : Secd.state :=
  match a with
  | Run P E K => let (V, D) := frames K in Secd.Run (Secd.Frame P E V) D
  | Done e => Secd.Done e
  end.

Definition refines (a : state) (b : Secd.state) : Prop := decompile a = b.

Definition refines_term : state -> term -> Prop := compose refines Secd.refines_term.
