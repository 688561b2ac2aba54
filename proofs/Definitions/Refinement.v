(** * Machines and refinements *)

From Lamvm Require Export Relations.

Record Machine : Type := {
  states :> Type;
  tau : states -> states -> Prop;
  beta : states -> states -> Prop;
}.

Definition transition (A : Machine) (a a' : A) : Prop := tau A a a' \/ beta A a a'.

(** A refinement from a machine to a reduction system; τ-steps are silent. *)
Record refinement (A : Machine) {X} (red : X -> X -> Prop) (ref : A -> X -> Prop) : Prop := {
  progress : forall a x, ref a x -> reducible red x -> reducible (transition A) a;
  tau_simulation : forall a a' x, ref a x -> tau A a a' -> ref a' x;
  beta_simulation : forall a a' x, ref a x -> beta A a a' -> exists x', ref a' x' /\ red x x';
  tau_termination : forall a x, ref a x -> terminates (tau A) a;
}.

(** A refinement from a machine to a machine; every step is matched. *)
Record strict_refinement (A B : Machine) (ref : A -> B -> Prop) : Prop := {
  strict_progress : forall a b, ref a b -> reducible (transition B) b -> reducible (transition A) a;
  strict_tau : forall a a' b, ref a b -> tau A a a' -> exists b', ref a' b' /\ tau B b b';
  strict_beta : forall a a' b, ref a b -> beta A a a' -> exists b', ref a' b' /\ beta B b b';
}.

(** A run with [k] β-steps among [n] transitions. *)
Inductive run (A : Machine) : nat -> nat -> A -> A -> Prop :=
| run_none a : run A 0 0 a a
| run_tau k n a a' b : tau A a a' -> run A k n a' b -> run A k (S n) a b
| run_beta k n a a' b : beta A a a' -> run A k n a' b -> run A (S k) (S n) a b.

Definition halted (A : Machine) (a : A) : Prop := ~ reducible (transition A) a.

(** Every machine here is given by rules with these names. [APP] is β; the others are τ. *)
Inductive rule : Type := VAR | LAM | APP | RET.

Definition by_rules {S} (step : rule -> S -> S -> Prop) : Machine := {|
  states := S;
  tau a a' := exists r, r <> APP /\ step r a a';
  beta := step APP;
|}.

(** The function [next] yields exactly the steps of the relation. *)
Definition executes {S} (next : S -> option (rule * S)) (step : rule -> S -> S -> Prop) : Prop :=
  forall r a a', next a = Some (r, a') <-> step r a a'.
