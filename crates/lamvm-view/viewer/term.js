// The card of L: the term with its redex marked, under the term that it came from.
import { changeDetector, counted, fill, html } from "./dom.js";
/** @import { End, Frame, Marked } from "./types.js" */

/** @type {Record<End, string>} */
const ENDINGS = {
  value: "A value",
  stuck: "Stuck on a free variable",
  "out-of-fuel": "Out of fuel",
  "out-of-memory": "Stopped at the memory limit",
  cut: "Stopped at the step limit",
};

/** @param {string} text */
function withBinders(text) {
  const parts = text.split(/(λ(?:[^λ.()]*\.)?)/);
  return parts.map((part, i) => (i % 2 ? html("span", "binder", part) : part));
}

/** @param {Marked} term */
function markedView({ before, redex, after }) {
  const mark = redex !== "" && html("mark", "", ...withBinders(redex));
  return [...withBinders(before), mark, ...withBinders(after)];
}

/**
 * @param {Frame} frame
 * @returns {[kind: string, text: string]}
 */
function statusOf({ end, rule, beta }) {
  if (end) return [end, `${ENDINGS[end]} after ${counted(beta, "β-step")}`];
  if (!rule) return ["start", "Ready: press → to step"];
  return rule === "app" ? ["beta", "β-step: the term is reduced"] : ["tau", "τ-step: same term"];
}

/**
 * Scrolls a box, but not the page, to the redex in it.
 * @param {HTMLElement} box
 */
function revealRedex(box) {
  box.scrollTop = (box.querySelector("mark")?.offsetTop ?? 0) - box.clientHeight / 3;
}

export class TermCard {
  #status = html("span", { role: "status" });
  #previous = html("div", { class: "previous", title: "The term before the last β-step" });
  #term = html("div", "term");
  #hasChanged = changeDetector();
  /** A place in the header for the host's own controls. */
  tools = html("span", "tools");
  element = html(
    "section",
    "card calculus",
    html("header", "", html("h2", "", "Calculus L"), this.#status, this.tools),
    html("div", "terms", this.#previous, this.#term),
  );

  /** @param {Frame} frame */
  show(frame) {
    const [kind, text] = statusOf(frame);
    this.#status.className = `status ${kind}`;
    this.#status.textContent = text;
    this.element.classList.toggle("imminent", frame.next === "app");

    // A τ-step does not touch the term's elements: nothing flickers, and a selection stays.
    const { term, previous } = frame;
    if (!this.#hasChanged([frame.beta, term, previous])) return;
    fill(this.#previous, ...(previous ? markedView(previous) : []));
    const parts = term ? markedView(term) : ["The term has outgrown the memory limit."];
    fill(this.#term, html("span", frame.rule === "app" ? "reduced" : "", ...parts));
    const length = this.#term.textContent.length;
    this.#term.dataset.size = length < 90 ? "short" : length < 260 ? "medium" : "long";
    revealRedex(this.#previous);
    revealRedex(this.#term);
  }
}
