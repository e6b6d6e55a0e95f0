// The one state of the page. It lives in the address, as in #mode=82&component=east, and every
// control and figure is drawn from it. So links, Back and Forward need nothing more.

let state = new URLSearchParams(location.hash.slice(1));

/** @type {{of: () => any, draw: () => void, last?: string}[]} */
const watchers = [];

/** @param {string} name */
export const chosen = name => state.get(name) ?? '';

/** The value of a name if it is one of these, and else the first. @param {string} name @param {string[]} values */
export const chosenAmong = (name, values) => values.includes(chosen(name)) ? chosen(name) : values[0];

function refresh() {
  state = new URLSearchParams(location.hash.slice(1));
  for (const watcher of watchers) {
    const now = JSON.stringify([watcher.of()]);
    if (now !== watcher.last) {
      watcher.last = now;
      watcher.draw();
    }
  }
}

/**
 * Changes some names; an empty value removes one. A `passing` change, as by an arrow key, leaves no
 * step for Back.
 * @param {Record<string, string | number>} changes
 */
export function choose(changes, passing = false) {
  const next = new URLSearchParams(state);
  for (const [name, value] of Object.entries(changes))
    if (value === '') next.delete(name);
    else next.set(name, `${value}`);
  // An empty fragment would scroll to the top.
  const fragment = `#${next.toString().replaceAll('%2C', ',') || 'mode='}`;
  if (passing) location.replace(fragment);
  else location.hash = fragment;
  refresh();
}

/** Calls `draw` now, and whenever the value of `of` changes. @param {() => any} of @param {() => void} draw */
export function watch(of, draw) {
  watchers.push({of, draw, last: JSON.stringify([of()])});
  draw();
}

addEventListener('hashchange', refresh);
addEventListener('pageshow', refresh);
