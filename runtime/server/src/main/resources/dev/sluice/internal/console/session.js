// The admin token, kept for as long as the tab is open.
//
// Users' pages share this origin and so its storage, which therefore never holds the token. To outlast a reload it is
// split in two: a random pad is in the tab's storage, and the token under that pad is in the state of the console's own
// history entries, which no other page can read. Signing out drops the pad, which spoils every entry at once.

/** @typedef {{padKey: string, masked: number[]}} Half */

const PAD_PREFIX = 'sluice-pad-';

/** Tells of each `change`. */
export const session = new EventTarget();

/** @type {(codes: number[], pad: number[]) => number[]} */
const mask = (codes, pad) => codes.map((code, index) => code ^ pad[index]);

/** @type {Half | null} */
let half = history.state;
let value = recall();

export const token = () => value;

function recall() {
  const pad = half && sessionStorage.getItem(half.padKey);
  return half && pad ? String.fromCharCode(...mask(half.masked, pad.split(',').map(Number))) : null;
}

/** @param {string} given */
export function signIn(given) {
  forget();
  value = given;
  // Otherwise another page may hold a handle to this window, and could read its history.
  if (crossOriginIsolated) {
    const codes = given.split('').map((unit) => unit.charCodeAt(0));
    const pad = [...crypto.getRandomValues(new Uint16Array(codes.length))];
    half = { padKey: PAD_PREFIX + crypto.randomUUID(), masked: mask(codes, pad) };
    sessionStorage.setItem(half.padKey, pad.join());
    history.replaceState(half, '');
  }
  session.dispatchEvent(new CustomEvent('change', { detail: '' }));
}

export function signOut(why = '') {
  forget();
  session.dispatchEvent(new CustomEvent('change', { detail: why }));
}

function forget() {
  for (const key of Object.keys(sessionStorage)) {
    if (key.startsWith(PAD_PREFIX)) sessionStorage.removeItem(key);
  }
  [half, value] = [null, null];
}

/** Moves a token out of the address bar, where it would be seen, copied and bookmarked. Says whether there was one. */
export function adoptTokenFromAddress() {
  const given = new URLSearchParams(location.hash.slice(1)).get('token');
  if (given === null) return false;
  history.replaceState(null, '', location.pathname);
  signIn(given);
  return true;
}

// Each screen that is visited is a new entry.
addEventListener('hashchange', () => history.replaceState(half, ''));
