(** * Flat closures: a closure holds the values of its free variables and no others

    What a closure drops cannot be recovered, so states decompile to the naive stack machine. *)

From Lamvm Require Export Refinement Program.
From Lamvm Require Stack.

Inductive access : Type := Argument | Captured (i : nat).

Inductive flat : Type :=
| FRet
| FVar (x : access) (P : flat)
| FLam (captures : list access) (Q P : flat)
| FApp (P : flat).

(** ** The compiler *)

Fixpoint insert (n : nat) (xs : list nat) : list nat :=
  match xs with
  | [] => [n]
  | x :: rest => match n ?= x with Lt => n :: xs | Eq => xs | Gt => x :: insert n rest end
  end.

(** The variables of a body, as they are numbered outside its abstraction. *)
Definition outside (xs : list nat) : list nat :=
  flat_map (fun x => match x with 0 => [] | S n => [n] end) xs.

(** The free variables, each once, in increasing order. *)
Fixpoint free (P : program) : list nat :=
  match P with
  | Ret => []
  | Var n P => insert n (free P)
  | Lam Q P => fold_right insert (free P) (outside (free Q))
  | App P => free P
  end.

Fixpoint position (n : nat) (xs : list nat) : nat :=
  match xs with [] => 0 | x :: xs => if n =? x then 0 else S (position n xs) end.

(** Where variable [n] is, in the body of an abstraction that captured the variables [xs]. *)
Definition locate (xs : list nat) (n : nat) : access :=
  match n with 0 => Argument | S n => Captured (position n xs) end.

Fixpoint compile (xs : list nat) (P : program) : flat :=
  match P with
  | Ret => FRet
  | Var n P => FVar (locate xs n) (compile xs P)
  | Lam Q P => let ys := outside (free Q) in FLam (map (locate xs) ys) (compile ys Q) (compile xs P)
  | App P => FApp (compile xs P)
  end.

(** ** The machine *)

Inductive value : Type := Value (Q : flat) (E : list value).

(** Only the main program has no argument. *)
Inductive task : Type := Task (P : flat) (a : option value) (E : list value).

Definition fetch {X} (a : option X) (E : list X) (x : access) : option X :=
  match x with Argument => a | Captured i => nth_error E i end.

Definition state : Type := list task * list value.

Inductive step : rule -> state -> state -> Prop :=
| step_ret a E T V : step RET (Task FRet a E :: T, V) (T, V)
| step_var x P a E T V e :
    fetch a E x = Some e ->
    step VAR (Task (FVar x P) a E :: T, V) (Task P a E :: T, e :: V)
| step_lam xs Q P a E T V F :
    traverse (fetch a E) xs = Some F ->
    step LAM (Task (FLam xs Q P) a E :: T, V) (Task P a E :: T, Value Q F :: V)
| step_app P a E T e Q F V :
    step APP (Task (FApp P) a E :: T, e :: Value Q F :: V) (Task Q (Some e) F :: Task P a E :: T, V).

Definition machine : Machine := by_rules step.

Definition start (s : term) : state := ([Task (compile [] (gamma s Ret)) None []], []).

(** ** Decompilation *)

(** An access stands for a variable that is still bound, or for the body of a known value. *)
Inductive slot : Type := Bound (n : nat) | Known (Q : program).

Definition under_binder (x : slot) : slot := match x with Bound n => Bound (S n) | _ => x end.

Fixpoint unflatten (a : option slot) (E : list slot) (P : flat) : option program :=
  match P with
  | FRet => Some Ret
  | FVar x P =>
      do y <- fetch a E x; do P' <- unflatten a E P;
      Some match y with Bound n => Var n P' | Known Q => Lam Q P' end
  | FLam xs Q P =>
      do F <- traverse (fetch a E) xs;
      do Q' <- unflatten (Some (Bound 0)) (map under_binder F) Q;
      do P' <- unflatten a E P;
      Some (Lam Q' P')
  | FApp P => do P' <- unflatten a E P; Some (App P')
  end.

Fixpoint delta1 (e : value) : option program :=
  let (Q, E) := e in do W <- traverse delta1 E; unflatten (Some (Bound 0)) (map Known W) Q.

Definition delta0 (t : task) : option program :=
  let (P, a, E) := t in
  do W <- traverse delta1 E;
  match a with
  | None => unflatten None (map Known W) P
  | Some e => do R <- delta1 e; unflatten (Some (Known R)) (map Known W) P
  end.

Definition decompile (a : state) : option Stack.state :=
  do T <- traverse delta0 (fst a); do V <- traverse delta1 (snd a); Some (T, V).

Definition refines (a : state) (b : Stack.state) : Prop := decompile a = Some b.

Definition refines_term : state -> term -> Prop := compose refines Stack.refines.
