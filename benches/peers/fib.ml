(* workloads/fib.lam on the types of data.ml. *)

let rec fib = function
  | Zero -> Zero
  | Succ Zero -> Succ Zero
  | Succ (Succ q as p) -> add (fib p) (fib q)

let () = print_bits (binary (fib (nat 30)))
