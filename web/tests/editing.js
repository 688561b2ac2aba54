// The editor, the gallery, Run and links.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { DIST } from "../scripts/server.js";
import { link, OMEGA, press, retype, settled, TWICE, visit } from "./support.js";

test("the whole site is under 1 MB compressed", (t) => {
  const sizes = readdirSync(DIST).map((name) => gzipSync(readFileSync(new URL(name, DIST))).length);
  const total = sizes.reduce((a, b) => a + b);
  t.diagnostic(`${String(total)} bytes`);
  assert(total < 1_000_000);
});

test("every example does what it says", async (t) => {
  const page = await visit(t);
  assert.equal(await press(page, "ArrowRight"), 1);
  const endless = /Running… [1-9]|Out of memory/;
  const results = {
    "Start here": /^true as bool/,
    "The smallest run": /A value after 1 β-step .*λy\. y$/,
    "Church arithmetic": /^10 as church/,
    "Closures that share an environment": /A value after 3 β-steps/,
    "Linked and flat closures": /A value after 4 β-steps/,
    "Ω never ends": endless,
    "Tail calls": /A value after .*done$/,
    "Y loops by value": endless,
    "Z does not": /^4 as scott/,
    "The paper’s capturing step": /A value after 2 β-steps/,
    "A stuck term": /Stuck after 1 β-step/,
    "Open terms without capture": /A value after 1 β-step/,
    "A long run: sorting": /^\[1, 3, 3, 4, 7, 9, 10, 11, 11, 12, 16, 21, 21, 25, /,
  };
  const gallery = page.getByLabel("Example");
  const titles = await gallery.locator("[label=Machines] option").allTextContents();
  assert.deepEqual(titles, Object.keys(results));
  for (const [title, result] of Object.entries(results)) {
    await gallery.selectOption(title);
    await press(page, "Control+Enter");
    await page.locator(".result").filter({ hasText: result }).waitFor();
    assert.equal(await page.locator(".error, .wrong, .stale").count(), 0, title);
  }
});

test("the examples of the other views open without a complaint", async (t) => {
  const page = await visit(t);
  const others = page.getByLabel("Example").locator("optgroup:not([label=Machines]) option");
  const titles = await others.allTextContents();
  assert(titles.length > 0);
  for (const title of titles) {
    await page.getByLabel("Example").selectOption(title);
    await settled(page);
    assert.equal(await page.locator(".problems p").count(), 0, title);
  }
});

test("the VM in WebAssembly gives a workload's count and value", async (t) => {
  const workloads = new URL("../../benches/workloads/", import.meta.url);
  const read = (/** @type {string} */ name) => readFileSync(new URL(name, workloads), "utf8");
  /** @type {unknown} */
  const expected = JSON.parse(read("expected.json"));
  const { beta, bits } = /** @type {{ trees: { beta: number, bits: string } }} */ (expected).trees;
  const page = await visit(t, link({ program: read("trees.lam"), as: "list<bool>" }));
  await press(page, "Control+Enter");
  const list = await page.locator(".result output").innerText();
  assert.equal(list, `[${Array.from(bits, (bit) => bit === "1").join(", ")}]`);
  assert((await page.locator(".cost").innerText()).includes(` ${beta.toLocaleString("en")} β`));
});

test("a syntax error is marked where it is, until it is mended", async (t) => {
  const page = await visit(t);
  await retype(page, "{- 𝜆 -} (\\x. x))");
  assert.equal(await page.locator(".cm-lintRange-error").innerText(), ")");
  assert.match(await page.locator(".problems .error").innerText(), /^Line 1: /);
  assert.equal(await page.locator(".cm-content").innerText(), "{- 𝜆 -} (λx. x))");
  await page.keyboard.press("Backspace");
  await page.locator(".viewer:not(.stale) .term", { hasText: /^λx\. x$/ }).waitFor();
  assert.equal(await page.locator(".cm-lintRange-error, .problems p").count(), 0);
});

test("Ω can be stopped, and the page works meanwhile and afterwards", async (t) => {
  const page = await visit(t, link({ program: OMEGA }));
  await page.getByRole("button", { name: "Run" }).click();
  await page.getByText(/Running… [1-9]/).waitFor();
  assert.equal(await press(page, "ArrowRight"), 1);
  await page.getByRole("button", { name: "Stop", exact: true }).click();
  await page.getByText(/Stopped after [1-9]/).waitFor();

  // Both keys arrive before the worker can answer the first.
  await page.evaluate(() => {
    for (const key of ["End", "Escape"]) dispatchEvent(new KeyboardEvent("keydown", { key }));
  });
  assert.equal(await press(page, "ArrowRight"), 2);
  assert.equal(await press(page, "End"), 1_000_000);
  await page.getByText("Stopped at the step limit").waitFor();
});

test("a term of more than 2^60 nodes is stepped to its end and run", async (t) => {
  const program = `(λd. ${"d (".repeat(60)}λi. i${")".repeat(60)}) (λv s. s v v)`;
  const page = await visit(t, link({ program }));
  await press(page, "End", "Control+Enter");
  await page.locator(".status", { hasText: "A value after 61 β-steps" }).waitFor();
  await page.locator(".result", { hasText: "A value after 61 β-steps" }).waitFor();
});

test("a shared link restores its view", async (t) => {
  const page = await visit(t, link({ program: `-- 100% & more #\n${TWICE}` }));
  for (const name of ["stack", "flat"])
    await page.getByRole("button", { name, exact: true }).click();
  await page.getByLabel("Notation").selectOption("de Bruijn");
  await press(page, "Shift+ArrowRight", "Shift+ArrowRight", "ArrowRight");
  await page.getByRole("button", { name: "Share" }).click();
  assert.match(page.url(), /#v=2&machines=closure\+heap\+flat&step=8&notation=debruijn&program=/);
  const other = await visit(t, page.url());
  assert.equal(
    await other.locator(".viewer").innerText(),
    await page.locator(".viewer").innerText(),
  );
});

test("a link that cannot be read says so, and the page still opens", async (t) => {
  const page = await visit(t, link({ v: "3", program: OMEGA }));
  await page.getByText("another version").waitFor();
  assert.equal(await page.locator(".term").innerText(), TWICE);
});

test("the text survives a reload, and a visit without a link", async (t) => {
  const page = await visit(t);
  await retype(page, "(\\kept. kept");
  await page.reload();
  assert.equal(await page.locator(".cm-content").innerText(), "(λkept. kept");
  await page.goto(page.url().replace(/#.*/, ""));
  assert.equal(await page.locator(".cm-content").innerText(), "(λkept. kept");
});

test("markup in a program or a link stays text", async (t) => {
  const markup = "<img src=x onerror=alert(1)>";
  const page = await visit(t, link({ program: `-- ${markup}\n"${markup}"`, as: "string" }));
  await press(page, "Control+Enter");
  assert.equal(await page.locator(".result output").innerText(), `"${markup}"`);
  for (const program of [`λ${markup}. x`, `import "${markup}"\nx`]) {
    await page.goto(link({ program, as: markup, machines: markup }));
    await page.locator(".problems .error").waitFor();
    assert.equal(await page.locator("img[src=x]").count(), 0);
  }
  await page.locator(".problems .error", { hasText: markup }).waitFor();
});

test("an edit that leaves the term as it was keeps the step", async (t) => {
  const page = await visit(t, link({ program: `${TWICE}\n`, step: "7" }));
  await page.locator(".cm-content").click();
  await page.keyboard.press("ControlOrMeta+End");
  // On its way to a comment, the text is a different program, or none.
  for (const [keys, step] of /** @type {const} */ ([
    ["-- a", 7],
    ["\nx", 0],
    ["\b", 7],
  ])) {
    if (keys === "\b") await page.keyboard.press("Backspace");
    else await page.keyboard.type(keys);
    await settled(page);
    assert.equal(await press(page), step);
  }
});

test("messages name the page's controls, and no flag of the command line", async (t) => {
  const page = await visit(t);
  const hints = {
    "λfx.f(fx)": /read as: single letters/,
    "λ λ 2 1": /read as: de Bruijn from 1/,
    "λ λ 10": /read as: single letters/,
    "λ 0\nλ 0": /goes on with the term before it/,
    "a\nb": /indent a line/,
    "f 99999999999": /@numerals binary/,
    "*i*ii": /read as: Lazy K/,
  };
  for (const [text, hint] of Object.entries(hints)) {
    await page.goto(link({ program: text }));
    const problems = page.locator(".problems", { hasText: hint });
    assert.doesNotMatch(await problems.innerText(), /--\w/);
  }
  await page.getByLabel("Read the text as").selectOption("Lazy K");
  await settled(page);
  assert.equal(await page.locator(".problems p").count(), 0);
});
