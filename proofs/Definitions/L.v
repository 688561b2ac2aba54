(** * The call-by-value λ-calculus L *)

From Lamvm Require Export Relations.

Inductive term : Type :=
| var (n : nat)
| app (s t : term)
| lam (s : term).

(** Simple substitution: it neither shifts [u] nor lowers the other variables. *)
Fixpoint subst (s : term) (k : nat) (u : term) : term :=
  match s with
  | var n => if n =? k then u else var n
  | app s t => app (subst s k u) (subst t k u)
  | lam s => lam (subst s (S k) u)
  end.

Inductive step : term -> term -> Prop :=
| step_beta s t : step (app (lam s) (lam t)) (subst s 0 (lam t))
| step_left s s' t : step s s' -> step (app s t) (app s' t)
| step_right s t t' : step t t' -> step (app (lam s) t) (app (lam s) t').

Definition abstraction (s : term) : Prop := exists t, s = lam t.

(** Every free variable is below [k]. *)
Inductive bound : term -> nat -> Prop :=
| bound_var n k : n < k -> bound (var n) k
| bound_app s t k : bound s k -> bound t k -> bound (app s t) k
| bound_lam s k : bound s (S k) -> bound (lam s) k.

Definition closed (s : term) : Prop := bound s 0.

Inductive stuck : term -> Prop :=
| stuck_var n : stuck (var n)
| stuck_left s t : stuck s -> stuck (app s t)
| stuck_right s t : stuck t -> stuck (app (lam s) t).
