(* Runs the extracted machines. For each line `MACHINE LINES TERM` of its input it prints the
   first LINES lines of the run's transcript, then an empty line. xtask/src/tie/transcript.rs
   describes a transcript. *)

let parse (text : string) : L.term =
  let rec term (i : int) : L.term * int =
    match text.[i] with
    | '\\' -> let s, i = term (i + 1) in (Coq_lam s, i)
    | '@' -> let s, i = term (i + 1) in let t, i = term i in (Coq_app (s, t), i)
    | _ ->
        let dot = String.index_from text i '.' in
        (Coq_var (int_of_string (String.sub text i (dot - i))), dot + 1)
  in
  fst (term 0)

let is_decompiled (step : int) : bool = step < 100 || step mod 50 = 0

let transcript ?(code : Obj.t option) (start : 's) (next : 's -> (Refinement.rule * 's) option)
    (show : 's -> unit) (above : 's -> unit) (lines : int) : unit =
  let rec line (step : int) (rule : string) (state : 's) : unit =
    if step < lines then begin
      Show.text rule;
      Show.char ' ';
      if step = 0 then Option.iter Show.code code;
      show state;
      if is_decompiled step then above state;
      Show.char '\n';
      match next state with
      | Some (rule, state) -> line (step + 1) (Show.rule rule) state
      | None -> if step + 1 < lines then (Show.text "halt"; above state; Show.char '\n')
    end
  in
  line 0 "start" start

(* Shows a decompilation, and then those above it. *)
let up (decompile : 'a -> 'b option) (show : 'b -> unit) (above : 'b -> unit) (state : 'a) : unit =
  let b = decompile state in
  Show.text " >> ";
  Show.option show b;
  Option.iter above b

let total (f : 'a -> 'b) (x : 'a) : 'b option = Some (f x)
let above_stack : Stack.state -> unit = up Stack.decompile Show.term ignore
let above_closure : Closure.state -> unit = up (total Closure.decompile) Show.stack above_stack
let above_secd : Secd.state -> unit = up (total Secd.decompile) Show.closures above_closure
let above_full : FullClosure.state -> unit = up FullClosure.decompile Show.term ignore

let calculus (next : L.term -> L.term option) (s : L.term) : int -> unit =
  transcript s (fun s -> Option.map (fun t -> (Refinement.APP, t)) (next s)) Show.term ignore

let run (machine : string) (s : L.term) : int -> unit =
  let open Next in
  let code = ListHeap.code_of s in
  match machine with
  | "l" -> calculus next_l s
  | "stack" -> transcript (Stack.start s) next_stack Show.stack above_stack
  | "closure" -> transcript (Closure.start s) next_closure Show.closures above_closure
  | "heap" ->
      transcript ~code ListHeap.heap_start
        (next_heap Code.list_codes ListHeap.simple_heaps code)
        (Show.heap Show.heap_closure)
        (up (Readback.decompile_heap code) Show.closures above_closure)
  | "tail" ->
      transcript (Closure.start s) next_tail Show.closures
        (up (fun a -> Stack.decompile (Closure.decompile a)) Show.term ignore)
  | "secd" -> transcript (Secd.start s) next_secd Show.secd above_secd
  | "modern-secd" ->
      transcript (ModernSecd.start s) next_modern_secd Show.modern_secd
        (up (total ModernSecd.decompile) Show.secd above_secd)
  | "flat" -> transcript (Flat.start s) next_flat Show.flat (up Flat.decompile Show.stack above_stack)
  | "full-l" -> calculus next_full_l s
  | "full-closure" -> transcript (FullClosure.start s) next_full_closure Show.full_closures above_full
  | "full-heap" ->
      transcript ~code ListHeap.full_heap_start
        (next_full_heap Code.list_codes ListHeap.full_heaps code)
        (Show.heap Show.heap_value)
        (up (Readback.decompile_full_heap code) Show.full_closures above_full)
  | _ -> failwith ("there is no machine " ^ machine)

let () =
  try
    while true do
      Scanf.sscanf (read_line ()) "%s %d %s" (fun machine lines s -> run machine (parse s) lines);
      print_newline ()
    done
  with End_of_file -> ()
