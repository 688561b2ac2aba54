(* workloads/ackermann.lam on the types of data.ml. *)

let rec ack m n =
  match (m, n) with
  | Zero, _ -> Succ n
  | Succ p, Zero -> ack p (Succ Zero)
  | Succ p, Succ q -> ack p (ack m q)

let () = print_bits (binary (ack (nat 3) (nat 9)))
