// Gives a script its test's clock, everywhere that a script can read the date from the engine.

/** @type {() => number} */
const now = host;

Date.now = () => now();
globalThis.Date = Date.prototype.constructor = new Proxy(Date, {
  apply: (RealDate) => new RealDate(now()).toString(),
  construct: (RealDate, parts, subclass) => Reflect.construct(RealDate, parts.length > 0 ? parts : [now()], subclass),
});

const formats = Intl.DateTimeFormat.prototype;
const { formatToParts } = formats;
const formatOf = /** @type {Function} */ (Object.getOwnPropertyDescriptor(formats, 'format')?.get);

formats.formatToParts = function (date = now()) {
  return formatToParts.call(this, date);
};
Object.defineProperty(formats, 'format', {
  get() {
    const format = formatOf.call(this);
    return (date = now()) => format(date);
  },
});
