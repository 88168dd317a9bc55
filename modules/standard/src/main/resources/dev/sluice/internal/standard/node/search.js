// Finding and comparing bytes. The loops are in JavaScript, where a search that takes too long can be stopped.

/**
 * Where `needle` first occurs in `bytes`, looking from `start` on by `step`, which is negative to look backwards.
 * @param {Uint8Array} bytes
 * @param {ArrayLike<number>} needle
 * @param {number} start counts from the end if it is negative
 * @param {number} step
 */
function find(bytes, needle, start, step) {
  const width = Math.abs(step);
  const length = bytes.length - (bytes.length % width);
  const from = start < 0 ? start + length : start;
  if (needle.length === 0) return Math.max(0, Math.min(from, length));
  const size = needle.length - (needle.length % width);
  const last = length - size;
  const first = step > 0 ? Math.max(0, from) : Math.min(from, last);
  if (first < 0 || first > last || size === 0) return -1;
  for (let at = first - (first % width); at >= 0 && at <= last; at += step) {
    let same = 0;
    while (same < size && bytes[at + same] === needle[same]) same++;
    if (same === size) return at;
  }
  return -1;
}

/**
 * @param {Uint8Array} a
 * @param {Uint8Array} b
 */
function order(a, b) {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a[i] !== b[i]) return a[i] < b[i] ? -1 : 1;
  }
  return Math.sign(a.length - b.length);
}

module.exports = { find, order };
