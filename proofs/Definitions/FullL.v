(** * L with full substitution: nothing is captured, and a variable is a value *)

From Lamvm Require Export L.

Definition up_renaming (f : nat -> nat) (n : nat) : nat :=
  match n with 0 => 0 | S n => S (f n) end.

Fixpoint rename (f : nat -> nat) (s : term) : term :=
  match s with
  | var n => var (f n)
  | app s t => app (rename f s) (rename f t)
  | lam s => lam (rename (up_renaming f) s)
  end.

Definition up (f : nat -> term) (n : nat) : term :=
  match n with 0 => var 0 | S n => rename S (f n) end.

(** Replaces every free variable [n] with [f n]. *)
Fixpoint instantiate (f : nat -> term) (s : term) : term :=
  match s with
  | var n => f n
  | app s t => app (instantiate f s) (instantiate f t)
  | lam s => lam (instantiate (up f) s)
  end.

(** Sends the first variables to the terms [A] and lowers the others. *)
Fixpoint binding (A : list term) (n : nat) : term :=
  match A, n with
  | [], n => var n
  | s :: _, 0 => s
  | _ :: A, S n => binding A n
  end.

Definition is_value (s : term) : Prop := match s with app _ _ => False | _ => True end.

Inductive step : term -> term -> Prop :=
| step_beta s v : is_value v -> step (app (lam s) v) (instantiate (binding [v]) s)
| step_left s s' t : step s s' -> step (app s t) (app s' t)
| step_right v t t' : is_value v -> step t t' -> step (app v t) (app v t').
