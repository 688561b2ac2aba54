(** * The SECD machine: one stack of explicit frames *)

From Lamvm Require Export Closure.

(** A program, its environment and the values that it has computed. *)
Inductive frame : Type := Frame (P : program) (E V : list closure).

Inductive state : Type := Run (f : frame) (D : list frame) | Done (e : closure).

Inductive step : rule -> state -> state -> Prop :=
| step_ret F e P E V D :
    step RET (Run (Frame Ret F [e]) (Frame P E V :: D)) (Run (Frame P E (e :: V)) D)
| step_ret_last F e :
    step RET (Run (Frame Ret F [e]) []) (Done e)
| step_var n P E V D e :
    nth_error E n = Some e ->
    step VAR (Run (Frame (Var n P) E V) D) (Run (Frame P E (e :: V)) D)
| step_lam Q P E V D :
    step LAM (Run (Frame (Lam Q P) E V) D) (Run (Frame P E (Clo Q E :: V)) D)
| step_app P E e Q F V D :
    step APP (Run (Frame (App P) E (e :: Clo Q F :: V)) D)
             (Run (Frame Q (e :: F) []) (Frame P E V :: D)).

Definition machine : Machine := by_rules step.

Definition start (s : term) : state := Run (Frame (gamma s Ret) [] []) [].

Definition task (f : frame) : closure := let (P, E, _) := f in Clo P E.
Definition values (f : frame) : list closure := let (_, _, V) := f in V.

Definition decompile (a : state) : Closure.state :=
  match a with
  | Run f D => (map task (f :: D), flat_map values (f :: D))
  | Done e => ([], [e])
  end.

(** Started on [n] values, the program takes no others and leaves exactly one. *)
Fixpoint balanced (P : program) (n : nat) : Prop :=
  match P with
  | Ret => n = 1
  | Var _ P => balanced P (S n)
  | Lam Q P => balanced Q 0 /\ balanced P (S n)
  | App P => match n with S (S m) => balanced P (S m) | _ => False end
  end.

Inductive balanced_value : closure -> Prop :=
| balanced_intro P E : balanced P 0 -> Forall balanced_value E -> balanced_value (Clo P E).

(** A frame below the top is owed one value by the frame above it. *)
Definition balanced_frame (owed : nat) (f : frame) : Prop :=
  let (P, E, V) := f in
  balanced P (owed + length V) /\ Forall balanced_value E /\ Forall balanced_value V.

Definition balanced_state (a : state) : Prop :=
  match a with
  | Run f D => balanced_frame 0 f /\ Forall (balanced_frame 1) D
  | Done _ => True
  end.

Definition refines (a : state) (b : Closure.state) : Prop := balanced_state a /\ decompile a = b.

Definition refines_term : state -> term -> Prop := compose refines Closure.refines_term.
