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
export const rate = (perSecond) => `${perSecond < 10 ? Number(perSecond.toFixed(1)) : count(Math.round(perSecond))}/s`;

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
