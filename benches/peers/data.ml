(* The data types that the workloads encode, as OCaml's own. This precedes each workload. *)

type nat = Zero | Succ of nat

let rec nat n = if n = 0 then Zero else Succ (nat (n - 1))
let rec add m n = match m with Zero -> n | Succ p -> Succ (add p n)

let rec inc = function
  | [] -> [ true ]
  | true :: rest -> false :: inc rest
  | false :: rest -> true :: rest

let binary n =
  let rec go n acc = match n with Zero -> acc | Succ p -> go p (inc acc) in
  go n []

let print_bits = List.iter (fun bit -> print_char (if bit then '1' else '0'))
