(** * The closure machine under full substitution

    A variable that the environment does not reach is a value. The machine halts when it would
    apply one. States decompile straight to terms, and nothing has to be closed. *)

From Lamvm Require Export Refinement Program FullL.

(** [Free n] is the variable [n] of the whole term. *)
Inductive value : Type := Free (n : nat) | Value (Q : program) (E : list value).

Definition task : Type := program * list value.

Fixpoint lookup (E : list value) (n : nat) : value :=
  match E, n with
  | [], n => Free n
  | e :: _, 0 => e
  | _ :: E, S n => lookup E n
  end.

Definition state : Type := list task * list value.

Inductive step : rule -> state -> state -> Prop :=
| step_ret E T V : step RET ((Ret, E) :: T, V) (T, V)
| step_var n P E T V : step VAR ((Var n P, E) :: T, V) ((P, E) :: T, lookup E n :: V)
| step_lam Q P E T V : step LAM ((Lam Q P, E) :: T, V) ((P, E) :: T, Value Q E :: V)
| step_app P E T e Q F V :
    step APP ((App P, E) :: T, e :: Value Q F :: V) ((Q, e :: F) :: (P, E) :: T, V).

Definition machine : Machine := by_rules step.

Definition start (s : term) : state := ([(gamma s Ret, [])], []).

Fixpoint delta_value (e : value) : option term :=
  match e with
  | Free n => Some (var n)
  | Value Q E =>
      do B <- traverse delta_value E; do s <- single (delta Q []);
      Some (instantiate (binding B) (lam s))
  end.

(** As [delta], with [f] applied to what the program pushes. *)
Fixpoint delta_under (f : nat -> term) (P : program) (A : list term) : option (list term) :=
  match P with
  | Ret => Some A
  | Var n P => delta_under f P (f n :: A)
  | Lam Q P => do s <- single (delta Q []); delta_under f P (instantiate f (lam s) :: A)
  | App P => match A with t :: s :: A => delta_under f P (app s t :: A) | _ => None end
  end.

Fixpoint delta_tasks (T : list task) (A : list term) : option (list term) :=
  match T with
  | [] => Some A
  | (P, E) :: T =>
      do B <- traverse delta_value E; do A' <- delta_under (binding B) P A; delta_tasks T A'
  end.

Definition decompile (a : state) : option term :=
  do A <- traverse delta_value (snd a); single (delta_tasks (fst a) A).

Definition refines (a : state) (s : term) : Prop := decompile a = Some s.
