// Builds the objects that a handler is given, calls it, and tells Java the verdict.
// Members that cost something to make are accessors, so a handler pays only for those it reads.

const { describe, isBinary, isPromise, newError, parse } = require('./values.js');

/** @type {typeof import('./loader.js')} */
const { findHandler, pubkey, subkey } = host;

/**
 * @typedef {{
 *   message(): unknown, bodyText(): string, bodyBytes(): Uint8Array, bodyJson(mayBeEmpty: boolean): unknown, details(): string,
 *   inflatedBytes(): Uint8Array,
 *   passed(): void, passedEdited(channel: string, touched: boolean, message: unknown): void,
 *   aborted(reason: string): void, threw(message: string, stack: string): void, returnedWithoutVerdict(): void,
 *   header(name: string, value: string): void, sendText(status: number, text: string): void,
 *   sendBytes(status: number, bytes: unknown): void, sendJson(status: number, value: unknown): void,
 *   window(): object, timetoken(): string | null, attempt(): number,
 * }} Invocation
 */

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;
const { isArray } = Array;
const { keys } = Object;

/** @type {Function} */
let handler;

/** @type {((invocation: Invocation, method: string) => Promise<Reply>) | undefined} If the file exports a Worker. */
let worker;

/** @typedef {{ status: unknown, headers: object, body: unknown }} Reply */

/** As it was before any user code ran. */
const requireModule = /** @type {any} */ (globalThis).require;
const web = () => requireModule('web/platform');

const fulfilled = async (/** @type {unknown} */ value) => value;

/**
 * @param {Invocation} invocation
 * @param {unknown} thrown
 */
function fail(invocation, thrown) {
  const described = describe(thrown);
  invocation.threw(described[0], described[1]);
}

/** The verdict of a handler that answers with ok() or abort(). */
class Verdict {
  #invocation;
  #pass;
  #given = false;
  #saidOk = false;
  #returned = false;
  /** @type {Promise<unknown> | undefined} */
  #okResult;

  /**
   * @param {Invocation} invocation
   * @param {() => void} pass
   */
  constructor(invocation, pass) {
    this.#invocation = invocation;
    this.#pass = pass;
  }

  /**
   * Takes effect when the handler is done, since it may yet throw, abort or edit the message.
   * @param {object} request
   */
  ok(request) {
    this.#saidOk = true;
    if (this.#returned) this.#conclude();
    return (this.#okResult = fulfilled(request));
  }

  /** @param {unknown} reason */
  abort(reason) {
    this.#given = true;
    this.#invocation.aborted(typeof reason === 'string' ? reason : '');
  }

  /**
   * Calls the handler. If there is nothing to await, which would cost as much as a small handler does, it gives this
   * verdict, for Java to `finish` once the promise jobs have run.
   * @param {object} request
   */
  follow(request) {
    try {
      const result = handler(request);
      if (result === this.#okResult) return this;
      this.#await(result, request);
    } catch (error) {
      this.#threw(error);
    }
    return undefined;
  }

  finish() {
    this.#returned = true;
    this.#conclude();
  }

  /**
   * @param {unknown} result
   * @param {object} request
   */
  async #await(result, request) {
    try {
      if ((await result) === request) this.#saidOk = true;
    } catch (error) {
      this.#threw(error);
    }
    this.finish();
  }

  /** @param {unknown} error */
  #threw(error) {
    this.#given = true;
    fail(this.#invocation, error);
  }

  #conclude() {
    if (this.#given) return;
    if (!this.#saidOk) return this.#invocation.returnedWithoutVerdict();
    this.#given = true;
    try {
      this.#pass();
    } catch (error) {
      fail(this.#invocation, error);
    }
  }
}

/**
 * @param {Invocation} invocation
 * @param {string} verb
 * @param {string} channel
 * @param {boolean} editable
 * @param {string} uri
 */
function onMessage(invocation, verb, channel, editable, uri) {
  let touched = false;
  /** @type {unknown} */
  let message;
  /** @type {any} */
  let details;
  const detail = () => (details ??= parse(invocation.details()));

  const verdict = new Verdict(invocation, () => {
    if (!editable) return invocation.passed();
    const destination = request.channels?.[0];
    if (typeof destination !== 'string') throw newError('TypeError', 'request.channels[0] must be a string');
    const untouched = !touched && 'message' in request;
    invocation.passedEdited(destination, !untouched, untouched ? undefined : request.message);
  });

  /** @type {Record<string, any>} */
  const request = {
    get message() {
      if (!touched) message = invocation.message();
      touched = true;
      return message;
    },
    set message(value) {
      touched = true;
      message = value;
    },
    channels: [channel],
    verb,
    pubkey,
    subkey,
    version: 'v1',
    uri,
    get params() {
      return detail().params;
    },
    set params(value) {
      detail().params = value;
    },
    get query() {
      return detail().params;
    },
    set query(value) {
      detail().params = value;
    },
    get meta() {
      return detail().meta;
    },
    set meta(value) {
      detail().meta = value;
    },
    ok: () => verdict.ok(request),
    abort: (/** @type {unknown} */ reason) => fulfilled((verdict.abort(reason), request)),
  };
  if (!editable) {
    request.timetoken = invocation.timetoken();
    request.attempt = invocation.attempt();
  }
  return verdict.follow(request);
}

/** @param {Invocation} invocation */
const onTick = (invocation) => onEvent(invocation, { verb: 'interval' });

/** @param {Invocation} invocation */
const onWindow = (invocation) => onEvent(invocation, { verb: 'window', ...invocation.window() });

/**
 * @param {Invocation} invocation
 * @param {object} members
 */
function onEvent(invocation, members) {
  const verdict = new Verdict(invocation, () => invocation.passed());
  /** @type {object} */
  const event = {
    ...members,
    pubkey,
    subkey,
    version: 'v1',
    ok: () => verdict.ok(event),
    abort: (/** @type {unknown} */ reason) => fulfilled((verdict.abort(reason), event)),
  };
  return verdict.follow(event);
}

/**
 * @param {Invocation} invocation
 * @param {unknown} status
 * @param {any} headers
 * @param {unknown} body
 */
function reply(invocation, status, headers, body) {
  const code = Number(status);
  if (!(code >= 200 && code <= 599 && code % 1 === 0)) {
    throw newError(
      'RangeError',
      `response.send: the status must be a whole number from 200 to 599, not ${String(status)}`,
    );
  }
  for (const name of keys(headers ?? {})) {
    for (const each of isArray(headers[name]) ? headers[name] : [headers[name]]) {
      if (each === undefined) continue;
      if (typeof each === 'object' && isPromise(each)) {
        throw newError('TypeError', `response.send: the header '${name}' is a Promise, so await it`);
      }
      const value = `${each}`;
      if (!HEADER_NAME.test(name) || !HEADER_VALUE.test(value)) {
        throw newError('TypeError', `response.send: the header '${name}' has a character that HTTP does not allow`);
      }
      invocation.header(name, value);
    }
  }
  if (typeof body === 'string') invocation.sendText(code, body);
  else if (isBinary(body)) invocation.sendBytes(code, body);
  else invocation.sendJson(code, body instanceof Error ? { name: body.name, message: body.message } : body);
}

/**
 * All requests share this one function, so that they cost no more for having it.
 * @this {{ uri: string }}
 * @param {unknown} name
 */
function queryAll(name) {
  const query = this.uri.indexOf('?');
  return query < 0 ? [] : new (requireModule('url').URLSearchParams)(this.uri.slice(query)).getAll(name);
}

/** A handler may fulfil with `{status, body}` in place of calling send(). */
const isReply = (/** @type {any} */ result) => typeof result?.status === 'number' || result?.body !== undefined;

/**
 * @param {Invocation} invocation
 * @param {string} method
 * @param {string} path
 * @param {string} uri
 */
async function callHandler(invocation, method, path, uri) {
  let answered = false;
  let hasBody = false;
  /** @type {unknown} */
  let body;
  /** @type {any} */
  let details;
  const detail = () => (details ??= parse(invocation.details()));

  /** @type {{ status: unknown, headers: object, body?: unknown, send(content?: unknown, status?: unknown): unknown }} */
  const response = {
    status: 200,
    headers: {},
    send(content = response.body, status = response.status) {
      if (!answered) reply(invocation, status, response.headers, content);
      answered = true;
      return fulfilled({ body: content, status });
    },
  };

  const request = {
    method,
    path,
    verb: 'rest',
    pubkey,
    subkey,
    version: 'v1',
    uri,
    get body() {
      // Handlers written for PubNub parse the body before they look at the method.
      if (!hasBody) body = invocation.bodyText() || '{}';
      hasBody = true;
      return body;
    },
    set body(value) {
      hasBody = true;
      body = value;
    },
    get headers() {
      return detail().headers;
    },
    set headers(value) {
      detail().headers = value;
    },
    get params() {
      return detail().params;
    },
    set params(value) {
      detail().params = value;
    },
    get query() {
      return detail().params;
    },
    set query(value) {
      detail().params = value;
    },
    get meta() {
      return detail().meta;
    },
    set meta(value) {
      detail().meta = value;
    },
    json: async () => invocation.bodyJson(true),
    text: async () => invocation.bodyText(),
    bytes: async () => invocation.bodyBytes(),
    arrayBuffer: async () => invocation.bodyBytes().buffer,
    formData: async () => web().serving.decodeForm(invocation.inflatedBytes(), detail().headers['content-type']),
    queryAll,
    ok: () => fulfilled((response.send(), request)),
    abort(/** @type {unknown} */ reason) {
      answered = true;
      invocation.aborted(typeof reason === 'string' ? reason : '');
      return fulfilled(request);
    },
  };

  try {
    const result = await handler(request, response);
    if (answered) return;
    if (result?.[Symbol.toStringTag] === 'Response') {
      const whole = await web().serving.replyOf(result);
      reply(invocation, whole.status, { ...response.headers, ...whole.headers }, whole.body);
    } else if (result !== request && result !== response && isReply(result)) {
      reply(invocation, result.status ?? response.status, { ...response.headers, ...result.headers }, result.body);
    } else {
      invocation.returnedWithoutVerdict();
    }
  } catch (error) {
    fail(invocation, error);
  }
}

/**
 * @param {Invocation} invocation
 * @param {string} method
 */
async function callWorker(invocation, method) {
  try {
    const whole = await /** @type {NonNullable<typeof worker>} */ (worker)(invocation, method);
    reply(invocation, whole.status, whole.headers, whole.body);
  } catch (error) {
    fail(invocation, error);
  }
}

/** @type {typeof callHandler} */
const onRequest = (invocation, method, path, uri) =>
  worker ? callWorker(invocation, method) : callHandler(invocation, method, path, uri);

function refuseAsWorker() {
  throw newError('TypeError', "a file that exports { fetch } is a Worker, which needs 'trigger: request'");
}

/** @param {Invocation} invocation */
async function load(invocation) {
  try {
    const found = await findHandler();
    if (typeof found !== 'function') worker = web().serving.serveWorker(found.worker);
    handler = worker ? refuseAsWorker : found;
    invocation.passed();
  } catch (error) {
    fail(invocation, error);
  }
}

const finish = (/** @type {Verdict} */ verdict) => verdict.finish();

module.exports = { finish, load, onMessage, onRequest, onTick, onWindow };
