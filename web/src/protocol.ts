// What the page and its workers say to each other. `crates/lamvm-web` reads and writes these shapes.
import type { MachineName, Target, View } from "../../crates/lamvm-view/viewer/types.js";

export const NOTATIONS = { auto: "as written", named: "expanded", debruijn: "de Bruijn" };
export const SUBSTITUTIONS = { auto: "auto", simple: "simple", full: "full" };

export interface Setup {
  text: string;
  machines: MachineName[];
  notation: keyof typeof NOTATIONS;
  substitution: keyof typeof SUBSTITUTIONS;
}

export interface Problem {
  severity: "error" | "warning" | "info";
  message: string;
  help: string[];
  place: { line: number; from: number; to: number } | null;
}

export interface Stepped {
  problems: Problem[];
  view?: View;
}

export interface Outcome {
  status: "value" | "stuck" | "out-of-memory";
  engine: string;
  term: string | null;
  readings: { type: string; text: string }[];
  problem: string | null;
}

/** Each request holds the whole setup, so a new worker can take over from one that was stopped. */
export interface Calls {
  seek: { request: { setup: Setup; target: Target; meanings: boolean }; reply: Stepped };
  latex: { request: { setup: Setup; machine: string; beta: number }; reply: string };
  run: {
    request: { setup: Setup; type: string };
    reply: Outcome & { beta: number; milliseconds: number };
  };
}

export type Request = {
  [Kind in keyof Calls]: { kind: Kind } & Calls[Kind]["request"];
}[keyof Calls];

export interface ToWorker {
  module: WebAssembly.Module;
  request: Request;
}

export type FromWorker = { beta: number } | { reply: unknown } | { failure: string };
