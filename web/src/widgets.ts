// The playground's small controls.
import { button, html } from "../../crates/lamvm-view/viewer/dom.js";

/** A drop-down list of `choices`, which maps values to what is shown for them. */
export function choice<Value extends string>(
  label: string,
  choices: Record<Value, string>,
  onChoose: (value: Value) => void,
): HTMLSelectElement {
  const options = Object.entries<string>(choices).map(([value, text]) =>
    html("option", { value }, text),
  );
  const select = html("select", { "aria-label": label }, ...options);
  let isByPointer = false;
  select.addEventListener("pointerdown", () => (isByPointer = true));
  select.addEventListener("blur", () => (isByPointer = false));
  select.addEventListener("change", () => {
    onChoose(select.value as Value);
    // Whoever has just picked an example expects → to step, and not to pick the next one.
    if (isByPointer) select.blur();
  });
  return select;
}

let lastToast: HTMLElement | undefined;

/** Shows a message for a few seconds. */
export function toast(message: string): void {
  const element = html("div", { class: "toast", role: "alert" }, message);
  lastToast?.remove();
  lastToast = document.body.appendChild(element);
  setTimeout(() => {
    element.remove();
  }, 5000);
}

const KEYS = {
  "→  ←": "Step, and step back (also Page Down and Page Up)",
  "Shift →  Shift ←": "To the next β-step, and to the one before",
  "Home  End": "To the start, and to the end",
  Space: "Play or pause",
  "+  −": "Play faster or slower",
  "Ctrl Enter": "Run to the end on the VM",
  Escape: "Stop, and leave the editor",
  "\\": "In the editor, types λ",
};

/** A button that opens the list of keys, and that list. */
export function keyHelp(): HTMLElement[] {
  const rows = Object.entries(KEYS).flatMap(([keys, action]) => [
    html("dt", "", ...keys.split("  ").map((key) => html("kbd", "", key))),
    html("dd", "", action),
  ]);
  const list = html("div", { class: "keys", popover: "auto" }, html("dl", "", ...rows));
  const opener = button("", () => undefined, "Keys");
  opener.popoverTargetElement = list;
  return [opener, list];
}
