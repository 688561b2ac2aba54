// Keeps the state in the address bar and in the browser's storage.
import { toFragment, type State } from "./link.js";

const KEY = "lamvm-playground";

/** Browsers limit how often the address may change, so it follows with a delay. */
const DELAY_MILLISECONDS = 400;

let pending: { state: State; timer: number } | undefined;

/** Storage may be full or forbidden, and an address too long. Each stands in for the other. */
function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

/** Writes the state out now. */
export function flush(): void {
  if (!pending) return;
  const fragment = toFragment(pending.state);
  forget();
  attempt(() => {
    sessionStorage.setItem(KEY, fragment);
    localStorage.setItem(KEY, fragment);
  });
  attempt(() => {
    history.replaceState(null, "", fragment);
  });
}

/** Drops what has not been written yet. */
export function forget(): void {
  clearTimeout(pending?.timer);
  pending = undefined;
}

export function remember(state: State): void {
  pending = { state, timer: pending?.timer ?? window.setTimeout(flush, DELAY_MILLISECONDS) };
}

/** The fragment to start from: after a reload this tab's, else the link's, else the last used. */
export function recall(): string | undefined {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  const own = navigation?.type === "reload" && attempt(() => sessionStorage.getItem(KEY));
  const last = attempt(() => localStorage.getItem(KEY));
  return [own, location.hash, last].find((fragment): fragment is string => Boolean(fragment));
}

addEventListener("pagehide", flush);
