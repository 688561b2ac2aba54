// The page that `lamvm trace --format html` writes, opened from a file.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { assertStepsBothWays } from "./states.js";
import { lamvm, OMEGA, press, scratch, TWICE, visit } from "./support.js";

/**
 * @param {number} exitCode
 * @param {string[]} args
 */
function exported(exitCode, ...args) {
  const { status, stdout, stderr } = lamvm("trace", "--format", "html", ...args);
  assert.equal(status, exitCode, stderr);
  const file = join(scratch, "trace.html");
  writeFileSync(file, stdout);
  return pathToFileURL(file).href;
}

test("an exported page steps both ways from a file: URL", async (t) => {
  const page = await visit(t, exported(0, "-e", TWICE));
  await assertStepsBothWays(page, TWICE, ["stack", "closure", "heap"]);
});

test("an exported page shows the machines asked for, as far as the fuel goes", async (t) => {
  const page = await visit(
    t,
    `${exported(3, "-m", "tail,secd", "--fuel", "3", "-e", OMEGA)}#step=4`,
  );
  const titles = await page.locator(".machine h2").allInnerTexts();
  assert.deepEqual(titles, ["Tail-call machine", "SECD machine"]);
  assert.equal(await press(page, "Shift+ArrowRight"), 6);
  assert.equal(await press(page, "End"), 11);
  await page.getByText("Out of fuel after 3 β-steps").waitFor();
});

test("markup in a file's name or comments stays text", async (t) => {
  const markup = "<img src=x onerror=alert(1)>";
  const [file, text] = [join(scratch, `${markup}.lam`), `-- </script>${markup}<!--\n${TWICE}`];
  writeFileSync(file, text);
  const page = await visit(t, exported(0, file));
  assert.equal(await page.locator(".file").textContent(), file);
  assert.equal(await page.locator(".source pre").textContent(), text);
  assert.equal(await page.locator("img").count(), 0);
  assert.equal(await press(page, "ArrowRight"), 1);
});
