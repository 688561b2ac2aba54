// The playground: one state, the controls that change it, and the viewer that shows it.
import { button, download, html, masthead } from "../../crates/lamvm-view/viewer/dom.js";
import type { Run } from "../../crates/lamvm-view/viewer/types.js";
import { Viewer } from "../../crates/lamvm-view/viewer/viewer.js";
import { Editor } from "./editor.js";
import { Engine, messageOf } from "./engine.js";
import { GALLERY } from "./gallery.js";
import { DEFAULTS, fromFragment, MACHINE_NAMES, type State } from "./link.js";
import { NOTATIONS, SUBSTITUTIONS, type Problem, type Setup, type Stepped } from "./protocol.js";
import { Runner } from "./runner.js";
import { flush, forget, recall, remember } from "./storage.js";
import { choice, keyHelp, toast } from "./widgets.js";

const TYPING_MILLISECONDS = 200;
const NUMBERS = ["church", "scott", "binary"];
const TYPES = ["bool", ...NUMBERS, "string", "term", "list<bool>"];

let state = DEFAULTS;
/** The β-steps of the frame on show. */
let beta = 0;
let typing: number | undefined;

function setup(): Setup {
  const { text, machines, notation, substitution } = state;
  return { text, machines, notation, substitution };
}

function failure(error: unknown): Stepped {
  const problem: Problem = { severity: "error", message: messageOf(error), help: [], place: null };
  return { problems: [problem] };
}

const stepper = new Engine();
const run: Run = {
  async seek(target, meanings) {
    const asked = setup();
    const reply = await stepper.call("seek", { setup: asked, target, meanings }).catch(failure);
    if (!reply || asked.text !== state.text) return undefined;
    editor.showProblems(reply.problems);
    viewer.element.classList.toggle("stale", !reply.view);
    return reply.view;
  },
  stop: () => {
    stepper.stop();
  },
};

const editor = new Editor((text) => {
  viewer.stop();
  change({ text, step: 0 });
  viewer.element.classList.add("stale");
  clearTimeout(typing);
  typing = window.setTimeout(reopen, TYPING_MILLISECONDS);
});
const runner = new Runner(() => state);

function reopen(): void {
  viewer.open(state.step);
}

/** Changes the state, and brings the controls and the address into line with it. */
function change(changes: Partial<State>): void {
  const before = state;
  state = { ...state, ...changes };
  remember(state);
  if (state.text !== before.text || state.substitution !== before.substitution) runner.clear();
  const example = GALLERY.find(({ text }) => text === state.text);
  examples.value = example?.title ?? "";
  notation.value = state.notation;
  substitution.value = state.substitution;
  if (![...type.options].some(({ value }) => value === state.type))
    type.add(new Option(state.type));
  type.value = state.type;
  for (const [name, toggle] of toggles) toggle.ariaPressed = String(state.machines.includes(name));
}

function choose(changes: Partial<State>): void {
  change(changes);
  reopen();
}

function load(loaded: State): void {
  choose({ ...loaded, text: editor.setText(loaded.text) });
}

function loadExample(title: string | undefined): void {
  const example = GALLERY.find((entry) => entry.title === title);
  if (example) load({ ...DEFAULTS, ...example.choices, text: example.text });
}

function loadLink(fragment: string): boolean {
  const linked = fromFragment(fragment);
  if (typeof linked === "string") toast(linked);
  else load(linked);
  return typeof linked !== "string";
}

async function share(): Promise<void> {
  flush();
  try {
    await navigator.clipboard.writeText(location.href);
    toast("Copied a link to this program, these machines and this step.");
  } catch {
    toast("The address bar holds a link to this program, these machines and this step.");
  }
}

async function saveLatex(machine: string): Promise<void> {
  latex.value = "";
  try {
    const text = await exporter.call("latex", { setup: setup(), machine, beta });
    if (text === undefined) return;
    download(`trace-${machine}.tex`, "application/x-tex", text);
    toast("Saved the trace. Of a long run, it has the 200 β-steps around this one.");
  } catch (error) {
    toast(`Cannot write the trace: ${messageOf(error)}`);
  }
  exporter.stop();
}

function named(first: string, values: string[]): Record<string, string> {
  return { "": first, ...Object.fromEntries(values.map((value) => [value, value])) };
}

const exporter = new Engine();
const titles = GALLERY.map(({ title }) => title);
const examples = choice("Example", named("Examples…", titles), loadExample);
const latex = choice("Save as LaTeX", named("LaTeX…", ["l", ...MACHINE_NAMES]), (machine) => {
  void saveLatex(machine);
});
const notation = choice("Notation", NOTATIONS, (notation) => {
  choose({ notation });
});
const substitution = choice("Substitution", SUBSTITUTIONS, (substitution) => {
  choose({ substitution, step: 0 });
});
const types = named("any type", [...TYPES, ...NUMBERS.map((number) => `list<${number}>`)]);
const type = choice("Read the result as", types, (type) => {
  change({ type });
  runner.clear();
  runner.toggle();
});
const toggles = MACHINE_NAMES.map((name) => {
  const flip = () => {
    const machines = MACHINE_NAMES.filter((m) => state.machines.includes(m) !== (m === name));
    choose({ machines });
  };
  return [name, button("", flip, name)] as const;
});

const enlarge = button(
  "enlarge",
  () => {
    const isTall = source.parentElement?.classList.toggle("tall");
    enlarge.textContent = isTall ? "Shrink" : "Enlarge";
  },
  "Enlarge",
);
const source = html(
  "section",
  "card source",
  html(
    "header",
    "",
    html("h2", "", "Program"),
    enlarge,
    html("span", "tools", html("label", "", "result as", type), runner.button),
  ),
  ...editor.elements,
  runner.element,
);
const viewer = new Viewer(run, source, (frame) => {
  beta = frame.beta;
  change({ step: frame.step });
});
viewer.tools.append(
  html("label", "", "substitution", substitution),
  html("label", "", "terms", notation),
);
latex.title = "Save a machine’s trace as a LaTeX table";
examples.className = "examples";
const chooser = { class: "chooser", role: "group", "aria-label": "Machines" };
document.body.append(
  masthead(
    examples,
    html("span", chooser, ...toggles.map(([, toggle]) => toggle)),
    button("share", () => void share(), "Share"),
    latex,
    ...keyHelp(),
  ),
  viewer.element,
);

addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
  if (key === "Enter" && (ctrlKey || metaKey)) runner.toggle();
  if (key === "Escape") runner.stop();
});
addEventListener("hashchange", () => {
  forget();
  loadLink(location.hash);
});
const recalled = recall();
if (!recalled || !loadLink(recalled)) loadExample(titles[0]);
