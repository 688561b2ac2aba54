(* workloads/queens.lam on the types of data.ml. *)

let rec eq m n =
  match (m, n) with
  | Zero, Zero -> true
  | Succ p, Succ q -> eq p q
  | _ -> false

(* As in the workload, both sides are evaluated. *)
let either a b = a || b

let rec safe q d = function
  | [] -> true
  | c :: rest ->
      if either (eq q c) (either (eq q (add d c)) (eq c (add d q))) then false
      else safe q (Succ d) rest

let queens n =
  let rec place rows qs found =
    match rows with
    | Zero -> inc found
    | Succ left ->
        let rec attempt q found =
          match q with
          | Zero -> found
          | Succ c -> attempt c (if safe c (Succ Zero) qs then place left (c :: qs) found else found)
        in
        attempt n found
  in
  place n [] []

let () = print_bits (queens (nat 10))
