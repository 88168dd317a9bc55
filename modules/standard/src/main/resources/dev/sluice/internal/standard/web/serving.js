// Between the request that a function is serving and the web's classes. See invoke.js.

const { sendable } = require('./body.js');
const { pairsOf } = require('./headers.js');
const { incomingRequest } = require('./request.js');
const { Response, bodyOf } = require('./response.js');

/** What a reply may have. InvocationHost refuses more, so there is no need to read on. */
const MAX_REPLY_BYTES = 8 << 20;

/**
 * Whether a body says that it is compressed and is not. That is so when it came from fetch(), which inflated it.
 * @param {unknown} encoding
 * @param {string | Uint8Array} body
 */
function isInflated(encoding, body) {
  const name = `${encoding}`.toLowerCase();
  if (body.length === 0 || !['gzip', 'x-gzip', 'deflate'].includes(name)) return false;
  if (typeof body === 'string') return true;
  const start = (body[0] << 8) | body[1];
  return name === 'deflate' ? (body[0] & 0x8f) !== 8 || start % 31 !== 0 : start !== 0x1f8b;
}

/**
 * The status, headers and body of a Response, with a stream read to its end.
 * @param {any} response one of ours or, from a function that brings its own, something like one
 */
async function replyOf(response) {
  const isOurs = response instanceof Response;
  /** @type {string | Uint8Array} */
  const body = isOurs
    ? sendable((await bodyOf(response)?.take(MAX_REPLY_BYTES)) ?? '')
    : new Uint8Array(await response.arrayBuffer());
  /** @type {Record<string, string[]>} */
  const headers = Object.create(null);
  for (const [name, value] of isOurs ? pairsOf(response.headers) : response.headers) (headers[name] ??= []).push(value);
  if (headers['content-encoding'] && isInflated(headers['content-encoding'], body)) delete headers['content-encoding'];
  return { status: response.status, headers, body };
}

/** What a Worker gets as `ctx`. */
class ExecutionContext {
  props = {};

  /** An invocation goes on after its reply for as long as it has work under way, so only a failure needs care. */
  waitUntil(/** @type {unknown} */ work) {
    Promise.resolve(work).catch((error) => require('./scope.js').reportError(error));
  }

  /** There is no origin server to pass a request on to. */
  passThroughOnException() {}
}

/**
 * @param {{ fetch: Function }} worker
 * @returns {(invocation: any, method: string) => Promise<unknown>} gives the reply to a request
 */
function serveWorker(worker) {
  const env = /** @type {any} */ (globalThis).process?.env ?? {};
  return async (invocation, method) => {
    const response = await worker.fetch(incomingRequest(invocation, method), env, new ExecutionContext());
    if (response?.[Symbol.toStringTag] !== 'Response') {
      throw new TypeError(
        `a Worker's fetch() must give a Response, but it gave ${response === null ? null : typeof response}`,
      );
    } else if (response.type === 'error') {
      throw new TypeError("a Worker's fetch() gave Response.error()");
    }
    return replyOf(response);
  };
}

module.exports = {
  decodeForm: (/** @type {Uint8Array} */ bytes, /** @type {string | undefined} */ type) =>
    require('./forms.js').decodeForm(bytes, type),
  replyOf,
  serveWorker,
};
