// The scrubber: a range input over a plot of the stacks' depths and the heap's size.
import { changeDetector, counted, digits, fill, html, svg } from "./dom.js";
/** @import { Frame, Timeline } from "./types.js" */

/** @type {Record<string, string>} */
const SERIES_TITLES = {
  control: "control stack",
  tail: "with tail calls",
  arguments: "argument stack",
  frames: "frames",
  heap: "heap cells",
};

/** More β-steps than this would run together as ticks. */
const MAX_TICKS = 120;

/**
 * A staircase in a box that is one unit a step wide and 100 high.
 * @param {number[]} points
 * @param {number} stride
 * @param {number} top The value at the top of the box.
 */
function staircase(points, stride, top) {
  const stair = (/** @type {number} */ value, /** @type {number} */ i) =>
    `V${(96 - (88 * value) / top).toFixed(1)}H${String((i + 1) * stride)}`;
  return `M0 96${points.map(stair).join("")}`;
}

export class Scrubber {
  #plot = svg("svg", { preserveAspectRatio: "none", "aria-hidden": "true" });
  #cursor = html("div", "cursor");
  #range = html("input", { type: "range", min: 0, value: 0, "aria-label": "Timeline" });
  #hasChanged = changeDetector();
  #isHeld = false;
  legend = html("div", "legend");
  element = html("div", "scrubber", this.#plot, this.#cursor, this.#range);

  /** @param {(step: number) => void} scrub */
  constructor(scrub) {
    const range = this.#range;
    range.addEventListener("input", () => {
      // While it is held, the far end must not move, or it would run away from the pointer.
      scrub(Math.min(range.valueAsNumber, Number(range.dataset.last)));
    });
    range.addEventListener("pointerdown", () => (this.#isHeld = true));
    for (const release of ["pointerup", "pointercancel"]) {
      addEventListener(release, () => (this.#isHeld = false));
    }
  }

  /**
   * @param {Frame} frame
   * @param {Timeline} timeline
   */
  show({ step, beta }, timeline) {
    const range = this.#range;
    range.max = String(timeline.steps);
    range.dataset.last = String(timeline.end ? timeline.steps : timeline.steps - 1);
    if (!this.#isHeld) range.value = String(step);
    range.ariaValueText = `step ${digits(step)}, ${counted(beta, "β-step")}`;
    this.#cursor.style.left = `${String((100 * (step + 0.5)) / (timeline.steps + 1))}%`;
    if (this.#hasChanged(timeline)) this.#draw(timeline);
  }

  /** @param {Timeline} timeline */
  #draw({ steps, stride, series, end }) {
    const known = series.map(({ name, points }) => {
      const shown = points.slice(0, Math.floor(steps / stride) + 1);
      return { name, points: shown, peak: Math.max(...shown) };
    });
    const sizes = known.filter(({ name }) => name in SERIES_TITLES);
    // The stacks share a scale, so that they can be compared. The heap only grows, and has its own.
    const deepest = Math.max(1, ...sizes.map(({ name, peak }) => (name === "heap" ? 0 : peak)));
    const curves = sizes.map(({ name, points, peak }) =>
      name === "heap"
        ? svg("path", { class: name, d: `${staircase(points, stride, peak || 1)}V100` })
        : svg("path", { class: name, d: staircase(points, stride, deepest) }),
    );
    const betas = known.find(({ name, peak }) => name === "beta" && peak <= MAX_TICKS);
    const ticks = betas?.points.map((count, i, all) =>
      count > (all[i - 1] ?? 0) ? `M${String((i + 0.5) * stride)} 100v-16` : "",
    );
    this.#plot.setAttribute("viewBox", `0 0 ${String(steps + 1)} 100`);
    fill(this.#plot, ...curves, ticks && svg("path", { class: "beta", d: ticks.join("") }));
    this.element.classList.toggle("unfinished", end === null);
    const keys = sizes.map(({ name, peak }) =>
      html("span", `key-${name}`, `${SERIES_TITLES[name] ?? name} ≤ ${digits(peak)}`),
    );
    fill(this.legend, ...keys, ticks && html("span", "key-beta", "β-step"));
  }
}
