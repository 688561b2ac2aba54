(** * Programs *)

From Lamvm Require Export L.

Inductive program : Type :=
| Ret
| Var (n : nat) (P : program)
| Lam (Q P : program)
| App (P : program).

(** Compilation; [P] is the continuation. *)
Fixpoint gamma (s : term) (P : program) : program :=
  match s with
  | var n => Var n P
  | app s t => gamma s (gamma t (App P))
  | lam s => Lam (gamma s Ret) P
  end.

Definition single {X} (A : option (list X)) : option X :=
  match A with Some [x] => Some x | _ => None end.

(** Decompilation runs the program over a stack of terms. *)
Fixpoint delta (P : program) (A : list term) : option (list term) :=
  match P with
  | Ret => Some A
  | Var n P => delta P (var n :: A)
  | Lam Q P => do s <- single (delta Q []); delta P (lam s :: A)
  | App P => match A with t :: s :: A => delta P (app s t :: A) | _ => None end
  end.

Definition represents (P : program) (s : term) : Prop := delta P [] = Some [s].

(** Substitution inserts [R] as the body of an abstraction. *)
Fixpoint substP (P : program) (k : nat) (R : program) : program :=
  match P with
  | Ret => Ret
  | Var n P => if n =? k then Lam R (substP P k R) else Var n (substP P k R)
  | Lam Q P => Lam (substP Q (S k) R) (substP P k R)
  | App P => App (substP P k R)
  end.

(** Parallel substitution of the bodies [W] for the variables from [k] on. *)
Fixpoint substW (P : program) (k : nat) (W : list program) : program :=
  match P with
  | Ret => Ret
  | Var n P =>
      match (if k <=? n then nth_error W (n - k) else None) with
      | Some Q => Lam Q (substW P k W)
      | None => Var n (substW P k W)
      end
  | Lam Q P => Lam (substW Q (S k) W) (substW P k W)
  | App P => App (substW P k W)
  end.

Inductive boundP : program -> nat -> Prop :=
| boundP_ret k : boundP Ret k
| boundP_var n P k : n < k -> boundP P k -> boundP (Var n P) k
| boundP_lam Q P k : boundP Q (S k) -> boundP P k -> boundP (Lam Q P) k
| boundP_app P k : boundP P k -> boundP (App P) k.
