// The Fetch standard's interface over whole bodies. The request itself is made in Java.

/** @typedef {string | Uint8Array | null} Content */

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** @param {unknown} name */
function headerName(name) {
  if (!HEADER_NAME.test(`${name}`)) throw new TypeError(`Headers: '${name}' cannot be the name of a header`);
  return `${name}`.toLowerCase();
}

class Headers {
  /** @type {Map<string, string[]>} */
  #values = new Map();

  /** @param {any} [init] */
  constructor(init) {
    init ??= {};
    if (typeof init !== 'object') throw new TypeError('Headers: init must be an object or a list of pairs');
    for (const [name, value] of Symbol.iterator in init ? init : Object.entries(init)) this.append(name, value);
  }

  append(/** @type {string} */ name, /** @type {unknown} */ value) {
    const key = headerName(name);
    this.#values.set(key, [...(this.#values.get(key) ?? []), `${value}`.trim()]);
  }

  set(/** @type {string} */ name, /** @type {unknown} */ value) {
    this.#values.set(headerName(name), [`${value}`.trim()]);
  }

  get(/** @type {string} */ name) {
    return this.#values.get(headerName(name))?.join(', ') ?? null;
  }

  getSetCookie() {
    return [...(this.#values.get('set-cookie') ?? [])];
  }

  has(/** @type {string} */ name) {
    return this.#values.has(headerName(name));
  }

  delete(/** @type {string} */ name) {
    this.#values.delete(headerName(name));
  }

  *entries() {
    for (const name of [...this.#values.keys()].sort()) {
      for (const value of name === 'set-cookie' ? this.getSetCookie() : [this.get(name)]) yield [name, value];
    }
  }

  *keys() {
    for (const [name] of this) yield name;
  }

  *values() {
    for (const [, value] of this) yield value;
  }

  forEach(/** @type {Function} */ visit, /** @type {unknown} */ self) {
    for (const [name, value] of this) visit.call(self, value, name, this);
  }

  [Symbol.iterator]() {
    return this.entries();
  }
}

/**
 * @param {any} body
 * @returns {[content: Content, type?: string]}
 */
function encode(body) {
  if (body == null) return [null];
  if (body instanceof ArrayBuffer) return [new Uint8Array(body.slice(0))];
  if (ArrayBuffer.isView(body)) return [new Uint8Array(body.buffer, body.byteOffset, body.byteLength).slice()];
  if (typeof body !== 'object') return [`${body}`, 'text/plain;charset=UTF-8'];
  if ((body[Symbol.toStringTag] ?? body.constructor?.name) === 'URLSearchParams') {
    return [`${body}`, 'application/x-www-form-urlencoded;charset=UTF-8'];
  }
  throw new TypeError('fetch: body must be a string, bytes or URLSearchParams; use JSON.stringify for an object');
}

/** @type {WeakMap<Body, Content>} */
const contents = new WeakMap();

/** @param {Body} body */
function take(body) {
  if (body.bodyUsed) throw new TypeError('fetch: the body has been read already');
  const content = contents.get(body) ?? null;
  if (content !== null) contents.delete(body);
  return content;
}

/** @param {Content} content */
const textOf = (content) => (typeof content === 'string' ? content : host.text(content ?? '')).replace(/^\uFEFF/, '');

class Body {
  /**
   * @param {unknown} body
   * @param {unknown} headers
   */
  constructor(body, headers) {
    const [content, type] = encode(body);
    contents.set(this, content);
    this.headers = new Headers(headers);
    if (type && !this.headers.has('content-type')) this.headers.set('content-type', type);
  }

  get body() {
    throw new TypeError('fetch: streams are not supported; read the body with text(), json() or bytes()');
  }

  get bodyUsed() {
    return !contents.has(this);
  }

  async text() {
    return textOf(take(this));
  }

  async json() {
    return host.json(textOf(take(this)));
  }

  /** @returns {Promise<Uint8Array>} */
  async bytes() {
    const content = take(this) ?? '';
    return typeof content === 'string' ? host.bytes(content) : content.slice();
  }

  async arrayBuffer() {
    return (await this.bytes()).buffer;
  }

  clone() {
    if (this.bodyUsed) throw new TypeError('fetch: the body has been read already');
    const copy = Object.assign(Object.create(Object.getPrototypeOf(this)), this);
    copy.headers = new Headers(this.headers);
    contents.set(copy, contents.get(this) ?? null);
    return copy;
  }
}

class Request extends Body {
  /**
   * @param {any} input
   * @param {any} [init]
   */
  constructor(input, init) {
    /** @type {any} */
    const base = input instanceof Request ? input : {};
    super(init?.body ?? (input === base ? take(base) : null), init?.headers ?? base.headers);
    /** @type {string} */
    this.url = base.url ?? `${input}`;
    /** @type {string} */
    this.method = `${init?.method ?? base.method ?? 'GET'}`.toUpperCase();
    /** @type {string} */
    this.redirect = init?.redirect ?? base.redirect ?? 'follow';
    /** @type {AbortSignal | null} */
    this.signal = init?.signal ?? base.signal ?? null;
    if (contents.get(this) !== null && (this.method === 'GET' || this.method === 'HEAD')) {
      throw new TypeError(`fetch: a ${this.method} request cannot have a body`);
    }
  }
}

class Response extends Body {
  /**
   * @param {unknown} [body]
   * @param {any} [init]
   */
  constructor(body, init) {
    super(body, init?.headers);
    this.status = Number(init?.status ?? 200);
    if (!(this.status >= 200 && this.status <= 599)) throw new RangeError('Response: status must be from 200 to 599');
    this.statusText = `${init?.statusText ?? ''}`;
    this.url = '';
    this.redirected = false;
  }

  get ok() {
    return this.status >= 200 && this.status < 300;
  }

  get [Symbol.toStringTag]() {
    return 'Response';
  }

  static json(/** @type {unknown} */ value, /** @type {any} */ init) {
    const headers = new Headers(init?.headers);
    if (!headers.has('content-type')) headers.set('content-type', 'application/json');
    return new Response(host.stringify(value), { ...init, headers });
  }

  static redirect(/** @type {unknown} */ url, status = 302) {
    return new Response(null, { status, headers: { location: url } });
  }
}

const namedError = (/** @type {string} */ name, /** @type {string} */ message) =>
  Object.assign(new Error(message), { name });

/** @type {WeakMap<AbortSignal, Set<Function>>} */
const listeners = new WeakMap();

/**
 * A signal's timeout becomes that of the request, as a timer would keep the invocation open until it fired.
 * @type {WeakMap<AbortSignal, number>}
 */
const deadlines = new WeakMap();

class AbortSignal {
  aborted = false;
  /** @type {unknown} */
  reason;

  constructor() {
    listeners.set(this, new Set());
  }

  static timeout(/** @type {number} */ milliseconds) {
    const signal = new AbortSignal();
    deadlines.set(signal, Date.now() + milliseconds);
    return signal;
  }

  addEventListener(/** @type {string} */ type, /** @type {Function} */ listener) {
    if (type === 'abort') listeners.get(this)?.add(listener);
  }

  removeEventListener(/** @type {string} */ type, /** @type {Function} */ listener) {
    if (type === 'abort') listeners.get(this)?.delete(listener);
  }

  throwIfAborted() {
    if (this.aborted) throw this.reason;
  }
}

class AbortController {
  signal = new AbortSignal();

  abort(/** @type {unknown} */ reason = namedError('AbortError', 'the operation was aborted')) {
    if (this.signal.aborted) return;
    Object.assign(this.signal, { aborted: true, reason });
    listeners.get(this.signal)?.forEach((listener) => listener({ type: 'abort', target: this.signal }));
  }
}

/** @param {Request} request */
async function send(request) {
  const deadline = request.signal && deadlines.get(request.signal);
  const { method, redirect } = request;
  const options = { method, redirect, timeout: deadline && Math.max(1, deadline - Date.now()) };
  try {
    const { headers, text, bytes, ...head } = await host.fetch(
      request.url,
      options,
      [...request.headers],
      take(request),
    );
    const response = Object.assign(new Response(null, { headers }), head);
    contents.set(response, bytes ?? text);
    return response;
  } catch (/** @type {any} */ error) {
    // The standard makes every failure of the network a TypeError.
    const message = error.message.replace(/^fetch\.fetch:/, 'fetch:');
    throw error.name === 'TimeoutError' ? namedError(error.name, message) : new TypeError(message);
  }
}

const fetch = (/** @type {unknown} */ input, /** @type {unknown} */ init) =>
  new Promise((resolve, reject) => {
    const request = new Request(input, init);
    const { signal } = request;
    const abort = () => reject(signal?.reason);
    if (signal?.aborted) return abort();
    signal?.addEventListener('abort', abort);
    send(request)
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener('abort', abort));
  });

module.exports = Object.assign(fetch, { Headers, Request, Response, AbortController, AbortSignal });
