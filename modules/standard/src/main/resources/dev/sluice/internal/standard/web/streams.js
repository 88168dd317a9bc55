// The Streams standard, from the WebJar of web-streams-polyfill, and what bodies need of it.

const { concat } = require('./idl.js');
const library = require(host.streamsLibrary);

/**
 * A stream of one chunk, which is not asked for until it is read.
 * @param {() => Uint8Array} copyOfBytes
 */
const streamOf = (copyOfBytes) =>
  new library.ReadableStream({
    type: 'bytes',
    pull(/** @type {any} */ controller) {
      const bytes = copyOfBytes();
      if (bytes.length > 0) controller.enqueue(bytes);
      controller.close();
      controller.byobRequest?.respond(0);
    },
  });

/**
 * @param {any} stream
 * @param {number} limit it stops reading once it has more bytes than this
 */
async function readAll(stream, limit) {
  const reader = stream.getReader();
  const chunks = [];
  try {
    for (let size = 0; size <= limit;) {
      const { done, value } = await reader.read();
      if (done) break;
      if (!(value instanceof Uint8Array)) {
        throw new TypeError('the chunks of a body must be Uint8Arrays; a TextEncoderStream makes them of text');
      }
      // The writer may use its buffer again.
      chunks.push(new Uint8Array(value));
      size += value.length;
    }
  } finally {
    reader.cancel().catch(() => {});
  }
  return concat(chunks);
}

/** Whether anyone has read from a stream or cancelled it, which the standard shows only to the platform. */
const isDisturbed = (/** @type {any} */ stream) => stream._disturbed;

module.exports = Object.assign({}, library, { isDisturbed, readAll, streamOf });
