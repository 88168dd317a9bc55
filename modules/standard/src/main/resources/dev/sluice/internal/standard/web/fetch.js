// The request itself is made in Java, with the whole of its body, and the reply comes whole.

const { sendable } = require('./body.js');
const { pairsOf } = require('./headers.js');
const { domException, messageFor } = require('./idl.js');
const { Request, partsOf } = require('./request.js');
const { receivedResponse } = require('./response.js');

/** What the client sends at most. It refuses more, so there is no need to read on. */
const MAX_BODY_BYTES = 8 << 20;

let lastId = 0;

/** The standard makes every failure of the network a TypeError. */
function failureOf(/** @type {Error} */ error) {
  const message = messageFor('fetch', error);
  return error.name === 'TimeoutError' ? domException(message, error.name) : new TypeError(message);
}

/**
 * @param {any} request
 * @param {{ id: number, hasDeadline: boolean }} call
 */
async function send(request, call) {
  const { body, signal } = partsOf(request);
  const { method, redirect, url } = request;
  const taken = body?.take(MAX_BODY_BYTES);
  const content = taken instanceof Promise ? await taken : body && sendable(taken);
  if (signal?.aborted) throw signal.reason;
  const left = signal ? require('./abort.js').timeLeft(signal) : Infinity;
  call.hasDeadline = left !== Infinity;
  const options = { method, redirect, timeout: call.hasDeadline ? Math.max(1, left) : undefined };
  let reply;
  try {
    reply = await host.fetch(url, options, pairsOf(request.headers), content, call.id);
  } catch (/** @type {any} */ error) {
    throw failureOf(error);
  }
  return receivedResponse(reply, method);
}

const fetch = (/** @type {unknown} */ input, /** @type {unknown} */ init = undefined) =>
  new Promise((resolve, reject) => {
    const request = new Request(input, init);
    const { signal } = partsOf(request);
    if (signal?.aborted) return reject(signal.reason);
    const call = { id: ++lastId, hasDeadline: false };
    const abort = () => {
      // The client's own timeout says what the call was waiting for, and leaves out an After function's time in a queue.
      if (call.hasDeadline && require('./abort.js').isTimeout(signal.reason)) return;
      reject(signal.reason);
      host.abandon(call.id);
    };
    signal?.addEventListener('abort', abort);
    send(request, call)
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener('abort', abort));
  });

module.exports = { fetch };
