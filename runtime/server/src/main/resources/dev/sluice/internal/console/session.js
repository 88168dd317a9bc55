// The admin token, kept for as long as the tab is open.

const KEY = 'sluice-token';

/** Tells of each `change`. */
export const session = new EventTarget();

export const token = () => sessionStorage.getItem(KEY);

/** @param {string} value */
export function signIn(value) {
  sessionStorage.setItem(KEY, value);
  session.dispatchEvent(new CustomEvent('change', { detail: '' }));
}

export function signOut(why = '') {
  sessionStorage.removeItem(KEY);
  session.dispatchEvent(new CustomEvent('change', { detail: why }));
}

/** Moves a token out of the address bar, where it would be seen, copied and bookmarked. Says whether there was one. */
export function adoptTokenFromAddress() {
  const value = new URLSearchParams(location.hash.slice(1)).get('token');
  if (value === null) return false;
  history.replaceState(null, '', location.pathname);
  signIn(value);
  return true;
}
