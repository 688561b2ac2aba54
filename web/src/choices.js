// What can be chosen, by its name in links and in the worker, with the words that the page shows.
import { MACHINES } from "../../crates/lamvm-view/viewer/rules.js";

export const VIEWS = { machines: "Machines", reduce: "Reduce", check: "Check", exec: "I/O" };
export const MACHINE_NAMES = Object.keys(MACHINES);
export const NOTATIONS = { auto: "as written", named: "expanded", debruijn: "de Bruijn" };
export const SUBSTITUTIONS = { auto: "auto", simple: "simple", full: "full" };

export const STRATEGIES = {
  value: "call by value",
  name: "call by name",
  head: "head reduction",
  normal: "normal order",
  applicative: "applicative order",
};

export const READINGS = {
  auto: "auto",
  named: "names",
  letters: "single letters",
  words: "whole words",
  debruijn: "de Bruijn from 0",
  debruijn1: "de Bruijn from 1",
  blc: "BLC",
  coq: "Coq",
  ait: "Tromp’s dialect",
  "lazy-k": "Lazy K",
  python: "Python",
  javascript: "JavaScript",
  scheme: "Scheme",
  sml: "Standard ML",
  ocaml: "OCaml",
  agda: "Agda",
};

export const CONVENTIONS = {
  auto: "auto",
  bytes: "bytes",
  bits: "bits",
  ulamb: "Universal Lambda",
  "lazy-k": "Lazy K",
};
