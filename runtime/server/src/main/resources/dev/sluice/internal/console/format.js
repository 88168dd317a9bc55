// Numbers, times and long texts, as people read them.

const COUNT = new Intl.NumberFormat('en');
const ROUNDED = new Intl.NumberFormat('en', { maximumSignificantDigits: 2 });
const CLOCK = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' });
const MOMENT = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'medium' });

/** @param {number} number */
export const count = (number) => COUNT.format(number);

/** @type {(number: number, one: string, many?: string) => string} */
export const plural = (number, one, many = `${one}s`) => `${count(number)} ${number === 1 ? one : many}`;

/** @param {number} perSecond */
export const rate = (perSecond) => `${rounded(perSecond)}/s`;

/** @param {number} number */
const rounded = (number) => (number < 10 ? Number(number.toFixed(number < 0.1 ? 2 : 1)) : count(Math.round(number)));

/** @param {number} bytes */
export function size(bytes) {
  const power = [3, 2, 1].find((each) => bytes >= 1024 ** each) ?? 0;
  return `${rounded(bytes / 1024 ** power)} ${['B', 'KiB', 'MiB', 'GiB'][power]}`;
}

/**
 * A length of time, in one unit.
 * @param {number} ms
 */
export function period(ms) {
  const seconds = Math.max(0, Math.round(ms / 1000));
  if (seconds < 100) return `${seconds} s`;
  if (seconds < 100 * 60) return `${Math.round(seconds / 60)} min`;
  return seconds < 48 * 3600 ? `${Math.round(seconds / 3600)} h` : `${count(Math.round(seconds / 86_400))} days`;
}

/** @param {number} ms */
export const duration = (ms) => (ms < 1000 ? `${ROUNDED.format(ms)} ms` : `${ROUNDED.format(ms / 1000)} s`);

/** @param {string | number} time */
export const clock = (time) => CLOCK.format(new Date(time));

/** @param {string | number} time */
export const moment = (time) => MOMENT.format(new Date(time));

/** @type {(text: string, length: number) => string} */
export const clip = (text, length) => (text.length > length ? `${text.slice(0, length)}…` : text);

/** @param {unknown} error */
export const reason = (error) => (error instanceof Error ? error.message : String(error));
