const { Body, defineBodyReaders, extract } = require('./body.js');
const { Headers, receivedHeaders } = require('./headers.js');
const { INTERNAL, dictionary, interfaces, needs } = require('./idl.js');

const METHOD = /^[\w!#$%&'*+.^`|~-]+$/;

/** Of these only `redirect` has an effect, as there is no page and no cache. */
const DEFAULTS = {
  redirect: 'follow',
  mode: 'cors',
  credentials: 'same-origin',
  cache: 'default',
  duplex: 'half',
  referrer: 'about:client',
  referrerPolicy: '',
  integrity: '',
  keepalive: false,
};

/**
 * @param {Record<string, any>} base
 * @param {Record<string, any>} init
 */
function optionsOf(base, init) {
  let options = base;
  for (const name in DEFAULTS) {
    const given = init[name];
    if (given == null) continue;
    const value = name === 'keepalive' ? Boolean(given) : `${given}`;
    options = { ...options, [name]: value };
  }
  if (!['follow', 'manual', 'error'].includes(options.redirect)) {
    throw new TypeError(`fetch: options.redirect must be 'follow', 'manual' or 'error', not '${options.redirect}'`);
  }
  return options;
}

/** @param {unknown} input */
function urlOf(input) {
  const { URL } = require('url');
  try {
    return /** @type {string} */ (new URL(`${input}`).href);
  } catch {
    // The address is not shown, since it may hold a secret.
    throw new TypeError('fetch: url is not valid: it must be a whole address, such as https://example.com/path');
  }
}

/** @param {unknown} given */
function methodOf(given) {
  const method = `${given}`;
  if (!METHOD.test(method) || /^(connect|trace|track)$/i.test(method)) {
    throw new TypeError(`fetch: '${method}' cannot be the method of a request`);
  }
  return method.toUpperCase();
}

/** @typedef {import('./body.js').Incoming & { workerUrl(): string, workerHeaders(): object }} Invocation */

/** @type {(request: Request) => { body: any, signal: any }} Unlike the getters, it makes nothing. */
let partsOf;

class Request {
  /** @type {string} */
  #method;
  /** @type {Invocation | undefined} Where the request that is being served gets the parts that a script reads. */
  #invocation;
  /** @type {string | undefined} */
  #url;
  /** @type {any} */
  #headers;
  /** @type {any} */
  #body = null;
  /** @type {any} */
  #signal;
  /** @type {Record<string, any>} */
  #options = DEFAULTS;

  static {
    partsOf = (request) => ({ body: request.#body, signal: request.#signal });
    defineBodyReaders(this, (/** @type {Request} */ request) => request.#body);
  }

  constructor(/** @type {any} */ input, /** @type {any} */ options = undefined) {
    if (input === INTERNAL) {
      this.#method = options.method;
      this.#invocation = options.invocation;
      if (this.#method !== 'GET' && this.#method !== 'HEAD') this.#body = new Body(options.invocation);
      return;
    }
    needs('Request', arguments.length, 1);
    const init = dictionary('fetch', options);
    const base = input instanceof Request ? input : undefined;
    const { method, headers, signal, body } = init;
    this.#url = base ? base.url : urlOf(input);
    this.#method = method == null ? (base?.method ?? 'GET') : methodOf(method);
    this.#headers = new Headers(headers ?? base?.headers);
    this.#options = optionsOf(base ? base.#options : DEFAULTS, init);
    this.#signal = signal === undefined && base ? base.#signal : signal;
    if (this.#signal != null && typeof this.#signal.addEventListener !== 'function') {
      throw new TypeError('fetch: options.signal must be an AbortSignal');
    }

    const inherited = base ? base.#body : null;
    if ((body != null || inherited) && (this.#method === 'GET' || this.#method === 'HEAD')) {
      throw new TypeError(`fetch: a ${this.#method} request cannot have a body`);
    } else if (body != null) {
      const [extracted, type] = extract(body);
      this.#body = extracted;
      if (type && !this.#headers.has('content-type')) this.#headers.set('content-type', type);
    } else if (inherited) {
      this.#body = inherited.move();
    }
  }

  get method() {
    return this.#method;
  }

  /** @returns {string} */
  get url() {
    return (this.#url ??= /** @type {Invocation} */ (this.#invocation).workerUrl());
  }

  get headers() {
    return (this.#headers ??= receivedHeaders(
      Object.entries(/** @type {Invocation} */ (this.#invocation).workerHeaders()),
    ));
  }

  get signal() {
    return (this.#signal ??= new (require('./abort.js').AbortController)().signal);
  }

  get destination() {
    return '';
  }

  static {
    for (const name of Object.keys(DEFAULTS)) {
      Object.defineProperty(this.prototype, name, {
        configurable: true,
        get() {
          return this.#options[name];
        },
      });
    }
  }

  clone() {
    const copy = new Request(INTERNAL, { method: 'GET' });
    copy.#body = this.#body?.clone() ?? null;
    copy.#method = this.#method;
    copy.#url = this.url;
    copy.#headers = new Headers(this.headers);
    copy.#signal = this.#signal;
    copy.#options = this.#options;
    return copy;
  }
}

module.exports = {
  ...interfaces({ Request }),
  partsOf: (/** @type {Request} */ request) => partsOf(request),
  incomingRequest: (/** @type {Invocation} */ invocation, /** @type {string} */ method) =>
    new Request(INTERNAL, { invocation, method }),
};
