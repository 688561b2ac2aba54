// The program's text, with the reader's errors in place.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting, syntaxTree } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Transaction } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { changeDetector, fill, html } from "../../crates/lamvm-view/viewer/dom.js";
import { colours, language } from "./language.js";
import type { Problem } from "./protocol.js";

const backslashIsLambda = EditorView.inputHandler.of((view, from, _to, text) => {
  const node = syntaxTree(view.state).resolveInner(from, -1);
  if (text !== "\\" || node.name === "string") return false;
  view.dispatch(view.state.replaceSelection("λ"), { userEvent: "input.type" });
  return true;
});

export class Editor {
  readonly #view: EditorView;
  readonly #problems = html("div", { class: "problems", role: "status" });
  #hasChanged = changeDetector();
  readonly elements: HTMLElement[];

  /** `onEdit` hears of the user's changes only. */
  constructor(onEdit: (text: string) => void) {
    const leave = (view: EditorView) => {
      view.contentDOM.blur();
      return true;
    };
    this.#view = new EditorView({
      extensions: [
        // Ctrl-Enter is left to the page, which runs the program.
        keymap.of([
          { key: "Escape", run: leave },
          ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
          ...historyKeymap,
        ]),
        [history(), lineNumbers(), bracketMatching(), EditorView.lineWrapping],
        [language, syntaxHighlighting(colours), backslashIsLambda],
        EditorView.contentAttributes.of({ "aria-label": "Program" }),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (!docChanged) return;
          this.#hasChanged = changeDetector();
          if (!transactions.some((t) => t.annotation(Transaction.remote))) {
            onEdit(state.doc.toString());
          }
        }),
      ],
    });
    this.elements = [this.#view.dom, this.#problems];
  }

  /** Replaces the text in a way that can be undone, and gives it with its line ends normalised. */
  setText(text: string): string {
    const view = this.#view;
    const isFirst = view.state.doc.length === 0;
    view.dispatch({
      changes: { from: 0, to: view.state.doc.length, insert: text },
      annotations: [Transaction.remote.of(true), Transaction.addToHistory.of(!isFirst)],
    });
    view.scrollDOM.scrollTop = 0;
    return view.state.doc.toString();
  }

  showProblems(problems: Problem[]): void {
    if (!this.#hasChanged(problems)) return;
    const { state } = this.#view;
    const within = (offset: number) => Math.min(offset, state.doc.length);
    const marks = problems.flatMap(({ place, severity, message }) =>
      place ? [{ from: within(place.from), to: within(place.to), severity, message }] : [],
    );
    this.#view.dispatch(setDiagnostics(state, marks));
    const lines = problems.map(({ place, severity, message, help }) =>
      html(
        "p",
        severity,
        place && html("b", "", `Line ${String(place.line)}: `),
        message,
        ...help.map((line) => html("span", "help", line)),
      ),
    );
    fill(this.#problems, ...lines);
  }
}
