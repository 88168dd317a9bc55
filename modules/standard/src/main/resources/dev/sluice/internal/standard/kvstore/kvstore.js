const { pageSize, abandonUpdate, ...kvstore } = host;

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

/**
 * @param {unknown} key
 * @param {unknown} change
 * @param {unknown} ttl
 */
async function update(key, change, ttl) {
  if (typeof change !== 'function') throw new TypeError('kvstore.update: change must be a function');
  let step = await host.update(key, null, ttl);
  const id = step[0];
  try {
    for (;;) {
      const value = change(step[1]);
      if (value === undefined)
        throw new TypeError('kvstore.update: change must return the new value, or null to remove the key');
      // As JSON it would be null, and remove the key.
      if (typeof value === 'number' && !Number.isFinite(value))
        throw new TypeError(`kvstore.update: change returned ${value}, which cannot be stored`);
      if (typeof value?.then === 'function')
        throw new TypeError('kvstore.update: change must not be async, since it may be called again');
      step = await host.update(key, value, ttl, id);
      if (step === null) return value;
    }
  } catch (error) {
    abandonUpdate(id);
    throw error;
  }
}

module.exports = {
  ...kvstore,
  update,
  getItem: (/** @type {unknown} */ key) => host.getItem(key).then(asItem),
  getKeys: (/** @type {unknown} */ after) => host.getKeys(after).then(page),
  getCounterKeys: (/** @type {unknown} */ after) => host.getCounterKeys(after).then(page),
};
