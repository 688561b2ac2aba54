// The library's hints name flags of the command line. Here they name the page's controls instead.
import { READINGS } from "./choices.js";

/** The label of the control that stands in for `--from`, `--letters` and `--words`. */
export const READ_AS = "read as";

const FLAG = /`--[a-z][^`]*`/;

function inPageTerms(flag: string): string {
  const [, name, value = name] = /^`--(\S+?)(?: (.*))?`$/.exec(flag) ?? [];
  if (name === "numerals" || name === "brackets") return `\`@${name} ${value ?? ""}\``;
  if (name === "substitution") return `“Substitution: ${value ?? ""}”`;
  const reading = Object.entries(READINGS).find(([key]) => key === value);
  return reading && (name === "from" || name === value) ? `“${READ_AS}: ${reading[1]}”` : flag;
}

/** Drops the clauses about a flag that the page has no control for. */
export function reword(hint: string): string {
  const clauses = hint.replace(new RegExp(FLAG, "g"), inPageTerms).split("; ");
  return clauses.filter((clause) => !FLAG.test(clause) && !clause.includes("`exec`")).join("; ");
}
