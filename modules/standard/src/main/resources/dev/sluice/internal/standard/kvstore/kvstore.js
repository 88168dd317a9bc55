const { pageSize, ...kvstore } = host;

/**
 * PubNub's guides disagree on whether a page of keys is an array or `{keys, next}`, so it is both.
 * @param {string[]} found
 */
function page(found) {
  const keys = found.slice(0, pageSize);
  return Object.defineProperties(keys, {
    keys: { value: keys.slice() },
    next: { value: found.length > pageSize ? keys.at(-1) : null },
  });
}

/** @param {unknown} value */
const asItem = (value) => (value === null || typeof value === 'string' ? value : JSON.stringify(value));

module.exports = {
  ...kvstore,
  getItem: (/** @type {unknown} */ key) => host.getItem(key).then(asItem),
  getKeys: (/** @type {unknown} */ after) => host.getKeys(after).then(page),
  getCounterKeys: (/** @type {unknown} */ after) => host.getCounterKeys(after).then(page),
};
