const { EventTarget } = require('./events.js');
const { INTERNAL, dictionary, domException, interfaces, needs, refuseUnlessInternal } = require('./idl.js');

/** A sandbox lives long, and few libraries clear their marks. */
const MAX_ENTRIES = 1000;

/** @typedef {{ name: string, entryType: string, startTime: number, duration: number, detail: unknown }} Entry */

/** @type {Entry[]} */
let entries = [];

const timeOrigin = Date.now() - host.now();

/** @param {Entry} entry */
function record(entry) {
  if (entries.push(Object.freeze(entry)) > MAX_ENTRIES) entries.shift();
  return entry;
}

/**
 * @param {string} type
 * @param {unknown} name
 */
function clear(type, name) {
  entries = entries.filter((entry) => entry.entryType !== type || (name !== undefined && entry.name !== `${name}`));
}

/** @param {unknown} mark a time, or the name of a mark */
function timeOf(mark) {
  if (mark === undefined || typeof mark === 'number') return mark;
  const found = entries.findLast((entry) => entry.entryType === 'mark' && entry.name === `${mark}`);
  if (!found) throw domException(`performance.measure: there is no mark named '${mark}'`, 'SyntaxError');
  return found.startTime;
}

class Performance extends EventTarget {
  constructor(/** @type {unknown} */ key = undefined) {
    refuseUnlessInternal(key);
    super();
  }

  get timeOrigin() {
    return timeOrigin;
  }

  /** @returns {number} */
  now() {
    return host.now();
  }

  mark(/** @type {unknown} */ name, /** @type {unknown} */ options = undefined) {
    needs('performance.mark', arguments.length, 1);
    const { startTime = host.now(), detail = null } = dictionary('performance.mark', options);
    if (!(startTime >= 0)) throw new TypeError('performance.mark: startTime must not be negative');
    return record({ name: `${name}`, entryType: 'mark', startTime, duration: 0, detail });
  }

  measure(/** @type {unknown} */ name, /** @type {any} */ start = undefined, /** @type {unknown} */ end = undefined) {
    needs('performance.measure', arguments.length, 1);
    const { duration, detail = null, ...marks } = typeof start === 'object' ? { end, ...start } : { start, end };
    const from = timeOf(marks.start);
    const to = timeOf(marks.end) ?? (from !== undefined && duration !== undefined ? from + duration : host.now());
    const startTime = from ?? (duration === undefined ? 0 : to - duration);
    return record({ name: `${name}`, entryType: 'measure', startTime, duration: to - startTime, detail });
  }

  getEntries() {
    return entries.toSorted((a, b) => a.startTime - b.startTime);
  }

  getEntriesByType(/** @type {unknown} */ type) {
    return this.getEntries().filter((entry) => entry.entryType === `${type}`);
  }

  getEntriesByName(/** @type {unknown} */ name, /** @type {unknown} */ type = undefined) {
    return (type === undefined ? this.getEntries() : this.getEntriesByType(type)).filter((e) => e.name === `${name}`);
  }

  clearMarks(/** @type {unknown} */ name = undefined) {
    clear('mark', name);
  }

  clearMeasures(/** @type {unknown} */ name = undefined) {
    clear('measure', name);
  }

  toJSON() {
    return { timeOrigin };
  }
}

module.exports = { ...interfaces({ Performance }), performance: new Performance(INTERNAL) };
