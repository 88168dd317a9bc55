// Requests to the server. Paths are relative to the page, so they work under a proxy's prefix.

import { compact, parse } from './json.js';
import { signOut, token } from './session.js';

/** The members of replies that hold users' JSON, and so stay as they were written. */
const DOCUMENTS = new Set(['message', 'meta', 'before', 'after', 'value']);

/** The server answered, and said no. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @typedef {{query?: Record<string, string | number | undefined>, body?: string, signal?: AbortSignal}} Options */

/**
 * @param {string} method
 * @param {string} path
 * @param {Options} options
 */
export async function send(method, path, { query = {}, body, signal } = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  const url = `${path}?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`;
  const credential = token() ?? '';
  // A header cannot carry other characters, and no token has them.
  const headers = { authorization: `Bearer ${credential.replace(/[^ -~]/g, '?')}` };
  const response = await fetch(url, { method, headers, body, signal }).catch((error) => {
    throw signal?.aborted ? error : new Error('The server cannot be reached.');
  });
  if (response.ok) return response;
  if (response.status === 401 && credential === token()) signOut('The server does not accept that token.');
  // A proxy's error page is not JSON.
  const reply = await response.json().catch(() => null);
  throw new Refusal(response.status, reply?.error?.message ?? `The server answered ${response.status}.`);
}

/** @type {(method: string, path: string, options?: Options) => Promise<any>} */
export const call = async (method, path, options) => readReply(await (await send(method, path, options)).text());

/** @param {string} text */
export const readReply = (text) => plain(parse(text));

/** @type {(value: Admin.Json) => any} */
function plain(value) {
  if (Array.isArray(value)) return value.map(plain);
  if (value instanceof Map) {
    return Object.fromEntries([...value].map(([name, member]) => [name, DOCUMENTS.has(name) ? member : plain(member)]));
  }
  return value !== null && typeof value === 'object' ? Number(compact(value)) : value;
}

/** @param {number} ms */
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
