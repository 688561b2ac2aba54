(** * A closure machine on terms with shared parts

    A computation in Coq cannot see that two subterms are the same, and the tree of a term may be
    exponentially larger than its graph. So the checker works on shapes, which name their parts. *)

From Certificate Require Export Calculus.

Module Table := FMapPositive.PositiveMap.

Notation "'do' x <- e ; f" := (match e with Some x => f | None => None end)
  (at level 200, x pattern, e at level 100, f at level 200).

Definition entry {X} (default : X) (table : Table.t X) (i : positive) : X :=
  match Table.find i table with Some x => x | None => default end.

Inductive shape : Type := Var (n : N) | App (s t : shape) | Lam (s : shape) | Part (i : positive).

Fixpoint fill (terms : Table.t term) (s : shape) : term :=
  match s with
  | Var n => var (N.to_nat n)
  | App s t => app (fill terms s) (fill terms t)
  | Lam s => lam (fill terms s)
  | Part i => entry (var 0) terms i
  end.

(** A cell binds a variable to the closure of [Lam body]. No two cells have the same [id]. *)
Inductive environment : Type :=
| Empty
| Cell (id : positive) (body : shape) (captured rest : environment).

Definition name (E : environment) : positive := match E with Empty => 1 | Cell id _ _ _ => id end.

Fixpoint lookup (E : environment) (n : N) : option (shape * environment) :=
  match E, n with
  | Empty, _ => None
  | Cell _ b F _, 0%N => Some (b, F)
  | Cell _ _ _ E, _ => lookup E (N.pred n)
  end.

Inductive frame : Type :=
| Operand (t : shape) (E : environment)
| Operator (body : shape) (E : environment).

(** The next free name of a cell, the term in hand with its environment, and its context. *)
Inductive state : Type := State (id : positive) (s : shape) (E : environment) (K : list frame).

(** [Known s k E i]: part [i] is [s] with the environment named [E] put in below [k] binders. *)
Inductive fact : Type := Known (s : shape) (k : N) (E i : positive).

Definition fact_eq_dec (a b : fact) : {a = b} + {a <> b}.
Proof.
  decide equality; [apply Pos.eq_dec..|apply N.eq_dec|].
  decide equality; [apply N.eq_dec|apply Pos.eq_dec].
Defined.

Definition memo : Type := Table.t (list fact).

Definition hash (f : fact) : positive :=
  let (_, k, E, i) := f in (1031 * (1021 * E + i) + N.succ_pos k)%positive.

Definition recalls (M : memo) (f : fact) : bool :=
  if in_dec fact_eq_dec f (entry [] M (hash f)) then true else false.

Definition remember (M : memo) (f : fact) : memo := Table.add (hash f) (f :: entry [] M (hash f)) M.

Section Checker.
  Variable shapes : Table.t shape.

  Definition part : positive -> shape := entry (Var 0) shapes.

  (** Runs up to and including the next beta-step. *)
  Fixpoint contract (fuel : nat) (id : positive) (s : shape) (E : environment) (K : list frame)
    : option state :=
    match fuel with
    | 0 => None
    | S fuel =>
        match s, K with
        | Part i, _ => contract fuel id (part i) E K
        | Var n, _ => do (b, F) <- lookup E n; contract fuel id (Lam b) F K
        | App s t, _ => contract fuel id s E (Operand t E :: K)
        | Lam b, Operand t F :: K => contract fuel id t F (Operator b E :: K)
        | Lam b, Operator c F :: K => Some (State (Pos.succ id) c (Cell id b E F) K)
        | Lam _, [] => None
        end
    end.

  Definition run (fuel : nat) (k : N) (s : shape) : option state :=
    N.iter k (fun a => do State id s E K <- a; contract fuel id s E K) (Some (State 2 s Empty [])).

  (** Succeeds if [E] binds every variable of [s] from [k] on, and putting it in gives [r]. *)
  Fixpoint agree (fuel : nat) (s : shape) (k : N) (E : environment) (r : shape) (M : memo)
    : option memo :=
    match fuel with
    | 0 => None
    | S fuel =>
        match s, r with
        | Var n, _ =>
            if (k <=? n)%N then do (b, F) <- lookup E (n - k); agree fuel (Lam b) 0 F r M
            else match r with
                 | Var m => if (n =? m)%N then Some M else None
                 | Part i => agree fuel s k E (part i) M
                 | _ => None
                 end
        | _, Part i =>
            let f := Known s k (name E) i in
            if recalls M f then Some M else do M <- agree fuel s k E (part i) M; Some (remember M f)
        | Part i, _ => agree fuel (part i) k E r M
        | App s t, App r u => do M <- agree fuel s k E r M; agree fuel t k E u M
        | Lam s, Lam r => agree fuel s (N.succ k) E r M
        | _, _ => None
        end
    end.

  (** The same for a state, whose context [K] comes outermost frame first. *)
  Fixpoint agree_in (fuel : nat) (K : list frame) (s : shape) (E : environment) (r : shape) (M : memo)
    : option memo :=
    match K with
    | [] => agree fuel s 0 E r M
    | f :: K =>
        match f, match r with Part i => part i | _ => r end with
        | Operand t F, App r u => do M <- agree fuel t 0 F u M; agree_in fuel K s E r M
        | Operator b F, App r u => do M <- agree fuel (Lam b) 0 F r M; agree_in fuel K s E u M
        | _, _ => None
        end
    end.

  (** The first line shows that [s] is closed. *)
  Definition check (depth k : N) (s r : shape) : option unit :=
    let fuel := N.to_nat depth in
    do _ <- agree fuel s 0 Empty s (Table.empty _);
    do State _ s E K <- run fuel k s;
    do _ <- agree_in fuel (rev_append K []) s E r (Table.empty _);
    Some tt.
End Checker.
