// Pointing at a closure shows the term that it stands for, its code and its environment.
import { fill, html } from "./dom.js";
import { revealLine } from "./machine.js";

export class Pointer {
  #tip = html("div", { class: "tip", role: "tooltip", hidden: true });
  #root;
  #wantMeanings;
  /** @type {{ x: number, y: number } | undefined} */
  #mouse;
  /** @type {(() => void) | undefined} */
  #scrollBack;

  /**
   * @param {HTMLElement} root
   * @param {() => boolean} wantMeanings Asks for the values' terms, and tells if they are to come.
   */
  constructor(root, wantMeanings) {
    this.#root = root;
    this.#wantMeanings = wantMeanings;
    root.append(this.#tip);
    for (const type of /** @type {const} */ (["pointermove", "pointerdown"])) {
      root.addEventListener(type, (event) => {
        this.#mouse = { x: event.clientX, y: event.clientY };
        this.#point(event.target, true);
      });
    }
    root.addEventListener("focusin", (event) => {
      if (event.target instanceof Element && event.target.matches(":focus-visible")) {
        const box = event.target.getBoundingClientRect();
        this.#mouse = { x: box.left + 4, y: box.top + 4 };
        this.#point(event.target, true);
      }
    });
    root.addEventListener("mouseleave", () => {
      this.#mouse = undefined;
      this.#point(null, true);
    });
    addEventListener("scroll", () => (this.#tip.hidden = true));
  }

  /** Looks again at what is under the pointer, after the page has changed. */
  refresh() {
    const mouse = this.#mouse;
    this.#scrollBack = undefined;
    this.#point(mouse ? document.elementFromPoint(mouse.x, mouse.y) : null, false);
  }

  /**
   * @param {EventTarget | null} target
   * @param {boolean} isDeliberate A mouse that rests on a value must not slow down stepping.
   */
  #point(target, isDeliberate) {
    for (const lit of this.#root.querySelectorAll(".lit")) lit.classList.remove("lit");
    this.#tip.hidden = true;
    this.#scrollBack?.();
    this.#scrollBack = undefined;
    const item = target instanceof Element && target.closest("[data-value], [data-code]");
    if (!(item instanceof HTMLElement || item instanceof SVGElement)) return;
    const { value, term, code, cell } = item.dataset;
    item.classList.add("lit");
    const line = code && this.#light(`[data-line="${code}"]`);
    if (isDeliberate && line instanceof HTMLElement) this.#peekAt(line);
    for (let address = cell; address;) {
      address = this.#light(`[data-address="${address}"]`)?.getAttribute("data-rest") ?? undefined;
    }
    if (!value || (term === undefined && !isDeliberate)) return;
    const text = term ?? (this.#wantMeanings() ? "…" : "a term too large to show");
    fill(this.#tip, html("small", "", "stands for"), html("span", "", text));
    this.#place(item.getBoundingClientRect());
  }

  /**
   * Scrolls a line of the code into view, for as long as the pointer stays.
   * @param {HTMLElement} line
   */
  #peekAt(line) {
    const list = /** @type {HTMLElement} */ (line.parentElement);
    const before = list.scrollTop;
    revealLine(line);
    this.#scrollBack = () => (list.scrollTop = before);
  }

  /** @param {string} selector */
  #light(selector) {
    const element = this.#root.querySelector(selector);
    element?.classList.add("lit");
    return element;
  }

  /** @param {DOMRect} box What the tip is about. */
  #place(box) {
    const tip = this.#tip;
    tip.hidden = false;
    tip.style.left = "0";
    const { width, height } = tip.getBoundingClientRect();
    const top = box.top - height - 6;
    // It grows to the left, and leaves the code on the right in view.
    tip.style.left = `${String(Math.max(8, Math.min(box.left, box.right - width)))}px`;
    tip.style.top = `${String(top < 8 ? box.bottom + 6 : top)}px`;
  }
}
