// Texts from other tools and languages.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { link, settled, visit } from "./support.js";

/** @typedef {{ about?: string, args: string[], input: string, term?: string, says?: string[] }} Case */

test("the page reads each text of the manual's table as the command does", async (t) => {
  const lines = readFileSync(new URL("../../cases/pasted.jsonl", import.meta.url), "utf8");
  /** @type {unknown} */
  const parsed = JSON.parse(`[${lines.trim().split("\n").join(",")}]`);
  const cases = /** @type {Case[]} */ (parsed).filter((it) => it.about && it.args.length === 1);
  assert(cases.length > 20);
  const page = await visit(t);
  for (const { input, says } of cases) {
    await page.goto("about:blank");
    await page.goto(link({ program: input }));
    const problems = page.locator(".problems").first();
    if (says) {
      const phrases = says.map((phrase) => phrase.replace("--letters", "single letters"));
      const shown = phrases.map((hasText) => problems.filter({ hasText }));
      await shown.reduce((a, b) => a.or(b)).waitFor();
    } else {
      await settled(page);
      assert.equal(await problems.locator(".error").count(), 0, input);
    }
    assert.doesNotMatch(await problems.innerText(), /`--[a-z]/);
  }
});

test("a message names the control that chooses the other reading", async (t) => {
  const page = await visit(t, link({ program: "(λx.xy)z" }));
  assert.match(await page.locator(".problems").first().innerText(), /read as: whole words/);
  await page.getByLabel("Read the text as").selectOption("words");
  await settled(page);
  assert.match(await page.locator(".problems").first().innerText(), /`xy` is not defined/);
});
