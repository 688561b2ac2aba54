// Programs as `lam(var 0; ret); app; ret`, folded to fit.
import { html } from "./dom.js";

/**
 * Replaces the bodies that are nested deeper than `depth` by an ellipsis.
 * @param {string} program
 * @param {number} depth
 */
function foldBelow(program, depth) {
  let folded = "";
  let level = 0;
  for (const character of program) {
    if (character === ")") level -= 1;
    if (level <= depth) folded += character;
    if (character === "(" && ++level === depth + 1) folded += "…";
  }
  return folded;
}

/**
 * Drops inner bodies first, and later commands only if that is not enough.
 * @param {string} program
 * @param {number} room In characters.
 */
function fold(program, room) {
  let folded = program;
  for (let depth = 3; depth >= 0 && folded.length > room; depth -= 1) {
    folded = foldBelow(program, depth);
  }
  const cut = folded.indexOf("; ", room);
  return cut < 0 ? folded : `${folded.slice(0, cut)}; …`;
}

/**
 * The commands of the program itself are coloured, and the bodies of its `lam`s are not.
 * @param {string} program
 * @param {number} room
 * @param {boolean} isRunning Whether its first command is the next to run.
 */
export function programView(program, room, isRunning) {
  const view = html("span", "program");
  let level = 0;
  let command = html("span", isRunning ? "command next" : "command");
  view.append(command);
  for (const token of fold(program, room).split(/(; |[()]|\b(?:lam|var|app|ret)\b)/)) {
    if (token === "(") level += 1;
    if (token === "; " && level === 0) {
      command = html("span", "command");
      view.append(token, command);
    } else if (level === 0 && /^(lam|var|app|ret)$/.test(token)) {
      command.append(html("b", token, token));
    } else {
      // A command is not parted from its operand at the end of a line.
      command.append(token.replace(/^ /, "\u00a0"));
    }
    if (token === ")") level -= 1;
  }
  return view;
}
