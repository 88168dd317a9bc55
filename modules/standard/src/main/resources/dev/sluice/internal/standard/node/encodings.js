const { coded } = require('./errors.js');

/** The longest that the sandbox lets a string or a typed array be. */
const MAX_LENGTH = 2 ** 25;

const NAMES = new Map([
  ...['utf8', 'hex', 'base64', 'base64url', 'latin1', 'ascii', 'utf16le'].map(
    (name) => /** @type {const} */ ([name, name]),
  ),
  ['utf-8', 'utf8'],
  ['binary', 'latin1'],
  ['utf-16le', 'utf16le'],
  ['ucs2', 'utf16le'],
  ['ucs-2', 'utf16le'],
]);

/**
 * An encoding's usual name, if there is such an encoding.
 * @param {any} name
 */
const findEncoding = (name) => NAMES.get(name) ?? NAMES.get(`${name}`.toLowerCase());

/** @param {unknown} name */
function encodingNamed(name) {
  const encoding = findEncoding(name);
  if (encoding === undefined) throw coded(TypeError, 'ERR_UNKNOWN_ENCODING', `Unknown encoding: ${name}`);
  return encoding;
}

module.exports = { MAX_LENGTH, encodings: new Set(NAMES.values()), findEncoding, encodingNamed };
