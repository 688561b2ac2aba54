// Texts from other tools and languages.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { link, settled, TWICE, visit } from "./support.js";

/** @typedef {{ about?: string, args: string[], input: string, term?: string, says?: string[] }} Case */

test("the page reads each text of the manual's table as the command does", async (t) => {
  const lines = readFileSync(new URL("../../cases/pasted.jsonl", import.meta.url), "utf8");
  /** @type {unknown} */
  const parsed = JSON.parse(`[${lines.trim().split("\n").join(",")}]`);
  const cases = /** @type {Case[]} */ (parsed).filter((it) => it.about && it.args.length === 1);
  assert(cases.length > 20);
  const page = await visit(t, link({ program: TWICE }));
  for (const { input, term, says } of cases) {
    await page.locator(".cm-content").click();
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(input);
    await settled(page);
    const problems = (await page.locator(".problems").first().textContent()) ?? "";
    const phrases = says?.map((phrase) => phrase.replace("--letters", "single letters"));
    assert(phrases?.some((phrase) => problems.includes(phrase)) ?? true, `${input}\n${problems}`);
    if (term) assert.equal(await page.locator(".problems .error").count(), 0, input);
    assert.doesNotMatch(problems, /`--[a-z]/);
  }
});

test("a message names the control that chooses the other reading", async (t) => {
  const page = await visit(t, link({ program: "(λx.xy)z" }));
  assert.match(await page.locator(".problems").first().innerText(), /read as: whole words/);
  await page.getByLabel("Read as").selectOption("words");
  await settled(page);
  assert.match(await page.locator(".problems").first().innerText(), /`xy` is not defined/);
});
