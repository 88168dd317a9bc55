class JsonWebTokenError extends Error {
  name = 'JsonWebTokenError';
}
class TokenExpiredError extends JsonWebTokenError {
  name = 'TokenExpiredError';
}
class NotBeforeError extends JsonWebTokenError {
  name = 'NotBeforeError';
}

/** @type {Record<string, typeof JsonWebTokenError>} */
const errors = { JsonWebTokenError, TokenExpiredError, NotBeforeError };

/** @typedef {(error: unknown, result?: unknown) => unknown} Callback */

/**
 * @param {() => unknown} work
 * @param {Callback | undefined} callback
 */
function deliver(work, callback) {
  if (!callback) return work();
  let result;
  try {
    result = work();
  } catch (error) {
    return callback(error);
  }
  return callback(null, result);
}

/**
 * @param {unknown} token
 * @param {unknown} key
 * @param {any} options
 */
function check(token, key, options) {
  const audience =
    options?.audience &&
    [options.audience].flat().map((each) => (each instanceof RegExp ? each.test.bind(each) : each));
  try {
    return host.verify(token, key, options && { ...options, audience: audience || undefined });
  } catch (error) {
    if (!(error instanceof Error && Object.hasOwn(errors, error.name))) throw error;
    const refusal = new errors[error.name](error.message.replace('jwt.verify: ', ''));
    const { exp, nbf } = host.decode(token) ?? {};
    if (refusal.message === 'jwt expired') Object.assign(refusal, { expiredAt: new Date(exp * 1000) });
    if (refusal instanceof NotBeforeError) Object.assign(refusal, { date: new Date(nbf * 1000) });
    throw refusal;
  }
}

/**
 * The options may be left out before a callback.
 * @param {any[]} rest
 * @returns {[any, Callback | undefined]}
 */
const optionsAndCallback = (rest) => (typeof rest[0] === 'function' ? [undefined, rest[0]] : [rest[0], rest[1]]);

module.exports = {
  ...errors,
  decode: host.decode,

  /**
   * @param {unknown} payload
   * @param {unknown} key
   * @param {...any} rest
   */
  sign(payload, key, ...rest) {
    const [options, callback] = optionsAndCallback(rest);
    return deliver(() => host.sign(payload, key, options, ArrayBuffer.isView(payload)), callback);
  },

  /**
   * @param {unknown} token
   * @param {unknown} key a function is given the token's header, and calls back with the key
   * @param {...any} rest
   */
  verify(token, key, ...rest) {
    const [options, callback] = optionsAndCallback(rest);
    const header = typeof key === 'function' && callback && host.decode(token, { complete: true })?.header;
    if (typeof key !== 'function' || !header) return deliver(() => check(token, key, options), callback);
    return key(header, (/** @type {any} */ error, /** @type {unknown} */ found) =>
      deliver(() => {
        if (error) throw new JsonWebTokenError(`error in secret or public key callback: ${error.message}`);
        return check(token, found, options);
      }, callback),
    );
  },
};
