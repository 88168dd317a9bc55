/** @param {unknown} value */
const tagOf = (value) => /** @type {any} */ (value)?.[Symbol.toStringTag] ?? value?.constructor?.name;

/**
 * @param {any} headers an object, or anything that yields pairs
 * @returns {string[][]}
 */
function pairsOf(headers) {
  if (typeof headers !== 'object') {
    throw new TypeError(`xhr.fetch: options.headers must be an object, but it is a ${typeof headers}`);
  }
  return (Symbol.iterator in headers ? [...headers] : Object.entries(headers)).flatMap(([name, values]) =>
    [values].flat().flatMap((value) => {
      if (value instanceof Promise) throw new TypeError(`xhr.fetch: the header '${name}' is a Promise, so await it`);
      return value == null ? [] : [[`${name}`, `${value}`]];
    }),
  );
}

/**
 * @param {any} body
 * @returns {[content: unknown, type?: string]}
 */
function encode(body) {
  if (body == null || typeof body === 'string' || ArrayBuffer.isView(body) || body instanceof ArrayBuffer)
    return [body];
  if (tagOf(body) === 'URLSearchParams') return [`${body}`, 'application/x-www-form-urlencoded'];
  return [host.stringify(body), 'application/json'];
}

/**
 * A form, a Blob or a stream as a Response, which knows how to send it. Undefined for any other body.
 * @param {any} body
 */
function asResponse(body) {
  const tag = body?.[Symbol.toStringTag];
  if (!['FormData', 'Blob', 'File', 'ReadableStream'].includes(tag)) return undefined;
  const web = require('web/platform');
  return body instanceof web[tag] ? new web.Response(body) : undefined;
}

/**
 * Functions log, store and send on the whole reply, so only its data is enumerable.
 * @template {object} T
 * @param {T} data
 * @param {object} members
 */
function withHidden(data, members) {
  for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(members))) {
    if (!Object.hasOwn(data, name)) Object.defineProperty(data, name, { ...member, enumerable: false });
  }
  return data;
}

/** @param {[string, string][]} pairs */
function headersOf(pairs) {
  const joined = new Map();
  for (const [name, value] of pairs) joined.set(name, joined.has(name) ? `${joined.get(name)}, ${value}` : value);
  return withHidden(Object.fromEntries(joined), {
    get: (/** @type {string} */ name) => joined.get(`${name}`.toLowerCase()) ?? null,
    has: (/** @type {string} */ name) => joined.has(`${name}`.toLowerCase()),
  });
}

/** @param {any} reply */
function responseOf({ status, statusText, url, headers, text, bytes }) {
  const raw = () => (bytes ??= host.bytes(text));
  return withHidden(
    { status, statusText, ok: status >= 200 && status < 300, url, headers: headersOf(headers), body: text },
    {
      json: async () => host.json(text),
      text: async () => text,
      arrayBuffer: async () => raw().buffer,
      get $buffer() {
        return { type: 'Buffer', data: raw() };
      },
    },
  );
}

module.exports = {
  /**
   * @param {unknown} url
   * @param {any} [options]
   */
  async fetch(url, options) {
    const headers = pairsOf(options?.headers || {});
    const held = asResponse(options?.body);
    const [body, type] = held ? [await held.bytes(), held.headers.get('content-type')] : encode(options?.body);
    if (type && !headers.some(([name]) => name.toLowerCase() === 'content-type')) headers.push(['Content-Type', type]);
    return responseOf(await host.fetch(tagOf(url) === 'URL' ? `${url}` : url, options, headers, body));
  },
};
