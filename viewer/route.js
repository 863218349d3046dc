// What is shown lives in the URL's fragment, so that Back and links work.

/** @typedef {Record<string, string | number | null>} Changes an empty value removes its key */

let pendingSave = 0;
// What a drag has not yet saved must not undo a step that was taken since.
addEventListener("hashchange", () => clearTimeout(pendingSave));

export const current = () => new URLSearchParams(location.hash.slice(1));

/** Going to another view drops the state of this one. @param {Changes} changes */
export function href(changes) {
  const route = "view" in changes ? new URLSearchParams() : current();
  for (const [key, value] of Object.entries(changes)) {
    if (value === null || value === "") route.delete(key);
    else route.set(key, String(value));
  }
  return `#${route}`;
}

/** @param {Changes} changes */
export function go(changes) {
  location.hash = href(changes);
}

/** For typing, dragging and zooming, which should not each be a step back. @param {Changes} changes */
export function adjust(changes) {
  history.replaceState(null, "", href(changes));
  dispatchEvent(new Event("hashchange"));
}

/** Browsers limit how often a page may change its URL. @param {Changes} changes */
export function adjustSoon(changes) {
  clearTimeout(pendingSave);
  pendingSave = setTimeout(() => adjust(changes), 150);
}

/** @param {URLSearchParams} route @param {string} key */
export function numberIn(route, key) {
  const value = Number(route.get(key) || NaN);
  return Number.isFinite(value) ? value : null;
}
