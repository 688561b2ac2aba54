(** * The naive stack machine *)

From Lamvm Require Export Refinement Program.

(** The control stack and the argument stack. *)
Definition state : Type := list program * list program.

Inductive step : rule -> state -> state -> Prop :=
| step_ret T V : step RET (Ret :: T, V) (T, V)
| step_lam Q P T V : step LAM (Lam Q P :: T, V) (P :: T, Q :: V)
| step_app P T R Q V : step APP (App P :: T, R :: Q :: V) (substP Q 0 R :: P :: T, V).

Definition machine : Machine := by_rules step.

Definition start (s : term) : state := ([gamma s Ret], []).

Definition deltaV : list program -> option (list term) :=
  traverse (fun P => do s <- single (delta P []); Some (lam s)).

Fixpoint deltaT (T : list program) (A : list term) : option (list term) :=
  match T with
  | [] => Some A
  | P :: T => do A' <- delta P A; deltaT T A'
  end.

Definition refines (a : state) (s : term) : Prop :=
  exists A, deltaV (snd a) = Some A /\ deltaT (fst a) A = Some [s].

Definition decompile (a : state) : option term :=
  do A <- deltaV (snd a); single (deltaT (fst a) A).
