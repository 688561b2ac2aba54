(** * Codes: programs behind addresses *)

From Lamvm Require Export Program.

Inductive command (PA : Type) : Type := Cret | Cvar (n : nat) | Clam (q : PA) | Capp.
Arguments Cret {PA}.
Arguments Cvar {PA}.
Arguments Clam {PA}.
Arguments Capp {PA}.

(** A code structure; [inc] is the paper's #. *)
Record codes : Type := {
  Code : Type;
  PA : Type;
  inc : PA -> PA;
  phi : Code -> PA -> option (command PA);
}.
Arguments inc {_}.
Arguments phi {_}.

Inductive program_at {K : codes} (C : Code K) : PA K -> program -> Prop :=
| at_ret p : phi C p = Some Cret -> program_at C p Ret
| at_var p n P : phi C p = Some (Cvar n) -> program_at C (inc p) P -> program_at C p (Var n P)
| at_lam p q Q P :
    phi C p = Some (Clam q) -> program_at C q Q -> program_at C (inc p) P ->
    program_at C p (Lam Q P)
| at_app p P : phi C p = Some Capp -> program_at C (inc p) P -> program_at C p (App P).

(** The realisation by lists, in which [Clam k] holds the distance to the body. *)
Definition list_codes : codes := {|
  Code := list (command nat);
  PA := nat;
  inc := S;
  phi C n := match nth_error C n with Some (Clam k) => Some (Clam (n + k)) | c => c end;
|}.

Fixpoint psi (P : program) : list (command nat) :=
  match P with
  | Ret => [Cret]
  | Var n P => Cvar n :: psi P
  | Lam Q P => let C := psi P in Clam (S (length C)) :: C ++ psi Q
  | App P => Capp :: psi P
  end.
