(** * Closures and the closure machine *)

From Lamvm Require Export Refinement Program.
From Lamvm Require Stack.

Inductive closure : Type := Clo (P : program) (E : list closure).

Definition state : Type := list closure * list closure.

Inductive step : rule -> state -> state -> Prop :=
| step_ret E T V : step RET (Clo Ret E :: T, V) (T, V)
| step_var n P E T V e :
    nth_error E n = Some e ->
    step VAR (Clo (Var n P) E :: T, V) (Clo P E :: T, e :: V)
| step_lam Q P E T V : step LAM (Clo (Lam Q P) E :: T, V) (Clo P E :: T, Clo Q E :: V)
| step_app P E T e Q F V :
    step APP (Clo (App P) E :: T, e :: Clo Q F :: V) (Clo Q (e :: F) :: Clo P E :: T, V).

Definition machine : Machine := by_rules step.

Definition start (s : term) : state := ([Clo (gamma s Ret) []], []).

(** A value is the body of an abstraction, so its variable 0 stays. A task has no such variable. *)
Fixpoint delta1 (e : closure) : program := let (P, E) := e in substW P 1 (map delta1 E).
Definition delta0 (e : closure) : program := let (P, E) := e in substW P 0 (map delta1 E).

Inductive bound1 : closure -> Prop :=
| bound1_intro P E : boundP P (S (length E)) -> Forall bound1 E -> bound1 (Clo P E).

Definition bound0 (e : closure) : Prop :=
  let (P, E) := e in boundP P (length E) /\ Forall bound1 E.

Definition closed_state (a : state) : Prop := Forall bound0 (fst a) /\ Forall bound1 (snd a).

Definition decompile (a : state) : Stack.state := (map delta0 (fst a), map delta1 (snd a)).

Definition refines (a : state) (b : Stack.state) : Prop := closed_state a /\ decompile a = b.

Definition refines_term : state -> term -> Prop := compose refines Stack.refines.
