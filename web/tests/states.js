// Compares what a page shows with what `lamvm trace --json` prints.
import assert from "node:assert/strict";
import { lamvm, press } from "./support.js";
/** @import { Page } from "playwright-core" */
/** @import { Item, Items, Rule, Snapshot } from "../../crates/lamvm-view/viewer/types.js" */

/** @typedef {{ step: number, term: string, state: Record<string, Snapshot> }} Line */

/**
 * A pattern for a program, of which the page may fold any body and all but the first command.
 * @param {string} program
 */
function programPattern(program) {
  // For each open bracket, the groups that begin after a `;` within it.
  const groups = [0];
  const close = () => ")".repeat(groups.pop() ?? 0);
  const escaped = program.replace(/; |[()[\]]/g, (sign) => {
    if (sign === ")") return `${close()})\\)`;
    if (sign === "[" || sign === "]") return `\\${sign}`;
    groups.push(sign === "(" ? 0 : (groups.pop() ?? 0) + 1);
    return sign === "(" ? "\\((…|" : "; (…|";
  });
  return escaped + close();
}

/**
 * A pattern for the text of an item. The page may fold the inside of a list.
 * @param {Item} item
 * @returns {string}
 */
function pattern({ address, free, role, program = "", argument, environment, values }) {
  if (address) return `\\(${address.join(",")}\\)`;
  if (free !== undefined) return `free ${String(free)}`;
  /** @type {(list: Items | undefined) => string} */
  const inner = (list) => (list ? `(,| /) \\[(${list.items.map(pattern).join(", ")}|…)\\]` : "");
  const lists = [argument, environment, values].map(inner).join("");
  return `${role === "return" ? "↩ " : ""}${programPattern(program)}${lists}`;
}

/**
 * Runs in the page.
 * @param {Element} root
 */
function readOff(root) {
  /** @type {(within: Element, selector: string) => HTMLElement[]} */
  const all = (within, selector) => Array.from(within.querySelectorAll(selector));
  const text = (/** @type {Element} */ element) => element.textContent.replaceAll("\u00a0", " ");
  return {
    term: all(root, ".term").map(text).join(),
    cells: all(root, ".cell").map((cell) => ({
      text: all(cell, ".address, .content, .link").map(text),
      live: !cell.classList.contains("garbage"),
    })),
    machines: all(root, ".machine:not(.refused)").map((card) => ({
      name: card.dataset.machine ?? "",
      waits: text(card).includes("Waits"),
      next: /** @type {Rule | undefined} */ (all(card, ".rule")[0]?.dataset.rule) ?? null,
      pc: all(card, ".pc .address").map((line) => Number(text(line)))[0],
      stacks: all(card, ".stack").map((stack) => all(stack, ".notation").map(text)),
    })),
  };
}

/**
 * @param {Page} page
 * @param {Line} line
 */
async function assertShows(page, { step, term, state }) {
  const shown = await page.locator(".viewer").evaluate(readOff);
  assert.equal(shown.term, term);
  assert.deepEqual(shown.machines.map(({ name }) => name).sort(), Object.keys(state).sort());
  for (const { name, waits, next, pc, stacks } of shown.machines) {
    const [expected, place] = [state[name], `${name} at step ${String(step)}`];
    assert(expected);
    if (!waits) assert.equal(next, expected.next, place);
    assert.equal(pc, expected.pc, place);
    const depths = expected.stacks.map(({ items }) => items.length);
    assert.deepEqual(
      stacks.map(({ length }) => length),
      depths,
      place,
    );
    const texts = stacks.flat();
    for (const [i, item] of expected.stacks.flatMap(({ items }) => items).entries()) {
      assert.match(texts[i] ?? "", new RegExp(`^${pattern(item)}$`));
    }
  }
  const cells = (state.heap?.heap?.cells ?? []).map(({ address, value, rest, live }) => {
    const content = value.address ? `(${value.address.join()})` : `free ${String(value.free)}`;
    return { text: [String(address), content, String(rest)], live };
  });
  assert.deepEqual(shown.cells, cells);
}

/**
 * Steps a page from the start to the end and back.
 * @param {Page} page
 * @param {string} program
 * @param {string[]} machines
 */
export async function assertStepsBothWays(page, program, machines) {
  const { stdout } = lamvm("trace", "--json", "--machine", machines.join(), "-e", program);
  /** @type {unknown} */
  const parsed = JSON.parse(`[${stdout.trim().replaceAll("\n", ",")}]`);
  const lines = /** @type {Line[]} */ (parsed);
  assert(lines.length > 5);
  for (const line of lines) {
    await assertShows(page, line);
    assert.equal(await press(page, "ArrowRight"), Math.min(line.step + 1, lines.length - 1));
  }
  for (const line of lines.toReversed()) {
    await assertShows(page, line);
    assert.equal(await press(page, "ArrowLeft"), Math.max(line.step - 1, 0));
  }
}
