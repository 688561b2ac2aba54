// The examples. Each explains itself in its comments, which a shared link keeps.
import capture from "../examples/capture.lam";
import church from "../examples/church.lam";
import curry from "../examples/curry.lam";
import garbage from "../examples/garbage.lam";
import identity from "../examples/identity.lam";
import noCapture from "../examples/no-capture.lam";
import omega from "../examples/omega.lam";
import sharing from "../examples/sharing.lam";
import sort from "../examples/sort.lam";
import stuck from "../examples/stuck.lam";
import tail from "../examples/tail.lam";
import tour from "../examples/tour.lam";
import zed from "../examples/zed.lam";
import type { State } from "./link.js";

const EXAMPLES: { title: string; text: string; choices?: Partial<State> }[] = [
  { title: "Start here", text: tour },
  { title: "The smallest run", text: identity },
  { title: "Church arithmetic", text: church, choices: { type: "church" } },
  { title: "Closures that share an environment", text: sharing },
  {
    title: "Linked and flat closures",
    text: garbage,
    choices: { machines: ["closure", "heap", "flat"] },
  },
  { title: "Ω never ends", text: omega },
  { title: "Tail calls", text: tail, choices: { machines: ["closure", "tail"] } },
  { title: "Y loops by value", text: curry },
  { title: "Z does not", text: zed, choices: { type: "scott" } },
  { title: "The paper’s capturing step", text: capture, choices: { machines: ["stack"] } },
  { title: "A stuck term", text: stuck, choices: { machines: ["stack"] } },
  { title: "Open terms without capture", text: noCapture },
  { title: "A long run: sorting", text: sort, choices: { type: "list<binary>" } },
];

export const GALLERY = EXAMPLES.map((example) => ({ ...example, text: example.text.trimEnd() }));
