(* A textbook normaliser by evaluation, with strict arguments, on the term of numeral.lam. *)

type term = Var of int | App of term * term | Lam of term
type value = Level of int | Neutral of value * value | Closure of value list * term

let rec look_up env i =
  match env with v :: rest -> if i = 0 then v else look_up rest (i - 1) | [] -> assert false

let rec eval env = function
  | Var i -> look_up env i
  | Lam body -> Closure (env, body)
  | App (s, t) -> (
      let f = eval env s in
      let a = eval env t in
      match f with Closure (env, body) -> eval (a :: env) body | _ -> Neutral (f, a))

let rec quote depth = function
  | Level l -> Var (depth - 1 - l)
  | Neutral (f, a) -> App (quote depth f, quote depth a)
  | Closure (env, body) -> Lam (quote (depth + 1) (eval (Level depth :: env) body))

let decode term =
  let rec count n = function
    | Var 0 -> n
    | App (Var 1, rest) -> count (n + 1) rest
    | _ -> failwith "not a numeral"
  in
  match term with Lam (Lam body) -> count 0 body | _ -> failwith "not a numeral"

let literal n =
  let rec body n = if n = 0 then Var 0 else App (Var 1, body (n - 1)) in
  Lam (Lam (body n))

let mul m n = App (App (Lam (Lam (Lam (Lam (App (App (Var 3, App (Var 2, Var 1)), Var 0))))), m), n)
let ten = mul (literal 2) (literal 5)
let hundred = mul ten ten
let main = mul (mul (mul hundred hundred) hundred) (literal 5)

let () =
  (* Each minor collection would scan the deep stack of `quote`, so leave room to need none. *)
  Gc.set { (Gc.get ()) with minor_heap_size = 100_000_000 };
  print_int (decode (quote 0 (eval [] main)))
