// What the tables share. It runs on Node and in a function alike.

/** Text that tells apart what JSON would not: kinds of bytes, BigInts, undefined, NaN and -0. */
export function show(value) {
  if (value instanceof ArrayBuffer) return `ArrayBuffer ${Buffer.from(value).toString('hex')}`;
  if (ArrayBuffer.isView(value)) {
    const kind = Buffer.isBuffer(value) ? 'Buffer' : value[Symbol.toStringTag];
    return `${kind} ${Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('hex')}`;
  }
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  if (typeof value === 'object' && value !== null) {
    const members = [];
    for (const name in value) members.push(`${name}: ${show(value[name])}`);
    return `{${members.sort().join(', ')}}`;
  }
  if (typeof value === 'string') return JSON.stringify(value);
  return Object.is(value, -0) ? '-0' : `${value}${typeof value === 'bigint' ? 'n' : ''}`;
}

/** Node 20 misspells the standard's InvalidAccessError in one place. */
export const byName = (error) =>
  `${error instanceof DOMException ? 'DOMException ' : ''}${error.name.replace('AccessException', 'AccessError')}`;
export const byCode = (error) => `${byName(error)} ${error.code}`;
export const byMessage = (error) => `${byCode(error)} ${error.message}`;

/** What each case gives or throws. A case is a function, which is its own label, or a label and a function. */
export async function answers(describeError, cases) {
  const found = {};
  for (const each of cases) {
    const [label, run] = Array.isArray(each) ? each : [`${each}`, each];
    try {
      found[label] = show(await run());
    } catch (error) {
      found[label] = `throws ${describeError(error)}`;
    }
  }
  return found;
}

/** Bytes that depend only on their number and the seed. */
export const bytes = (length, seed = 1) => Uint8Array.from({ length }, (_, i) => (i * 151 + seed * 47) % 251);
