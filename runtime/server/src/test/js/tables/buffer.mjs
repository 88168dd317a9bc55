import buffer, { Buffer as Imported, isAscii, isUtf8, transcode } from 'node:buffer';
import { answers, byCode, byMessage, show } from './answers.mjs';

const ENCODINGS = ['utf8', 'hex', 'base64', 'base64url', 'latin1', 'ascii', 'utf16le', 'UCS-2', 'binary'];
const abc = () => Buffer.from('abcabc');

export const examples = () =>
  answers(byMessage, [
    () => Buffer.from([1, 2, 3]).readUIntBE(0, 3),
    () => Buffer.from('abca').lastIndexOf('a'),
    () => abc().readUInt32BE(3),
    () => abc().readDoubleLE(),
    () => abc().readInt8(1.5),
    () => abc().readInt8('1'),
    () => abc().readIntLE(0, 7),
    () => abc().readIntLE(),
    () => abc().writeIntBE(2 ** 47, 0, 6),
    () => abc().writeUIntBE(-1, 0, 5),
    () => abc().toString('elvish'),
    () => abc().write('x', 7),
    () => abc().write(5),
    () => abc().fill('zz', 'hex'),
    () => abc().indexOf({}),
    () => abc().equals('abc'),
    () => abc().copy(abc(), -1),
    () => abc().swap32(),
    () => Buffer.from(new ArrayBuffer(2, { maxByteLength: 8 })).toString('hex'),
    () => Buffer.from(5),
    () => Buffer.from(),
    () => Buffer.from({}),
    () => Buffer.from(new ArrayBuffer(2), 3),
    () => Buffer.from(new ArrayBuffer(2), 1, 2),
    () => Buffer.alloc('1'),
    () => Buffer.concat([abc(), 'x']),
    () => Buffer.concat('x'),
    () => Buffer.compare(abc(), []),
    () => Buffer.byteLength(5),
    () => new Buffer(5, 'utf8'),
    () => [new Buffer(2), Buffer('a'), new Buffer([1]), Buffer.of(1, 257), Buffer.allocUnsafeSlow(3).length],
    () => [Buffer.from(new Uint16Array([1, 258])), Buffer.from(new DataView(new ArrayBuffer(2)))],
    () => [Buffer.from(Object('ab')), Buffer.from({ [Symbol.toPrimitive]: () => '61' }, 'hex')],
    () => [Buffer.from({ length: 2, 0: 7 }), Buffer.from({ length: 'x' }), Buffer.from(abc().toJSON())],
    () => Buffer.copyBytesFrom(new Uint16Array([1, 2, 3]), 1, 1),
    () => [Buffer.concat([abc(), abc()], 8), Buffer.concat([abc()], 8), Buffer.concat([], 2)],
    () => [Buffer.alloc(5, 'YWI=', 'base64'), Buffer.alloc(3, new Uint16Array([258])), Buffer.alloc(2, true)],
    () => [abc().map((byte) => byte + 1), abc().filter((byte) => byte > 97), abc().subarray(-2), abc().reverse()],
    () => [abc().toReversed(), abc().with(0, 1), Uint8Array.prototype.slice.call(abc(), 4)],
    () => [`${abc()}`, abc().toLocaleString(), JSON.stringify(abc()), abc().inspect(), Buffer.alloc(52).inspect()],
    () => [abc().constructor === Buffer, Buffer.name, abc() instanceof Buffer, new Uint8Array() instanceof Buffer],
    () => [Imported === Buffer, buffer.Buffer === Buffer, buffer.atob('YQ'), buffer.SlowBuffer(2).length],
    () => ['UTF-8', 'ucs2', 'utf-16', '', undefined, ['hex']].map(Buffer.isEncoding),
    () => [[0xef, 0xbf, 0xbd], [0xed, 0xa0, 0x80], [0xc3], []].map((all) => isUtf8(Buffer.from(all))),
    () => [isAscii(abc()), isAscii(new Uint8Array([128]).buffer)],
    () => ['latin1', 'ascii', 'utf16le'].map((to) => transcode(Buffer.from('aé€'), 'utf8', to)),
    () => transcode(abc(), 'utf8', 'hex'),
    () => [abc().latin1Slice(1, 3), abc().hexSlice(), abc().utf8Write('é€', 2), abc().ucs2Write('abc', 1, 3)],
    () => {
      const memory = new ArrayBuffer(4);
      Buffer.from(memory, 1, 2).slice(1).fill(7);
      return memory;
    },
    () => {
      const bytes = abc();
      return [bytes.copy(bytes, 1, 0, 4), bytes];
    },
  ]);

/** A method that Node has and we lack would be a Uint8Array's, or none. */
export function members() {
  const namesOf = (object) => Object.getOwnPropertyNames(object).sort();
  const plumbing = ['arguments', 'caller'];
  return answers(byCode, [
    () => namesOf(Buffer).filter((name) => !plumbing.includes(name)),
    () => namesOf(Buffer.prototype),
    () => Object.keys(Buffer).sort(),
  ]);
}

/** Calls with seeded arguments, right and wrong. Each answer is the result and what became of the buffer. */
export function generated() {
  let seed = 7;
  const below = (count) => (seed = (seed * 48271) % 2147483647) % count;
  const pick = (choices) => choices[below(choices.length)];
  const several = (most, make) => Array.from({ length: below(most + 1) }, make);
  const byte = () => pick([0, 97, 98, 97, 0x80, 0xa0, 0xbf, 0xc3, 0xe0, 0xed, 0xf0, 0xf4, 0xff]);
  const raw = () => Buffer.from(several(3, byte));
  const text = () => several(5, () => pick([...'aab6f0Q+_= \né€\u{10080}', '\ud800'])).join('');
  const encoding = () => (below(12) > 0 ? pick(ENCODINGS) : pick(['elvish', undefined]));
  const place = () => (below(5) > 0 ? below(9) : pick([undefined, -1, -3, 20, 1.5, NaN, null]));
  const number = () => pick([0, 1, -1, 127, -129, 255.5, 65535, -(2 ** 31), 2 ** 32 - 1, 2 ** 39, -1.5, NaN, '7']);
  const needle = () => pick([byte, raw, () => pick(['a', 'ab', 'é', ''])])();
  const searchEncoding = () => pick(['utf8', 'latin1', undefined]);
  const order = () => pick(['LE', 'BE']);
  const kind = () => pick(['Int', 'UInt', 'Uint']);
  const type = () => pick([`${kind()}8`, `${pick([`${kind()}16`, `${kind()}32`, 'Float', 'Double'])}${order()}`]);
  // Where Node refuses an integer that does not fit, Sluice wraps it.
  const fitting = (method, value, offset) => {
    const bits = Number(/\d+/.exec(method)?.[0] ?? 64);
    const min = method.includes('U') ? 0 : -(2 ** (bits - 1));
    return [method, value < min || value > min + 2 ** bits - 1 ? min : value, offset];
  };
  const calls = [
    () => ['toString', encoding(), place(), place()],
    () => ['toString', 'utf8'],
    () => ['slice', place(), place()],
    () => ['write', text(), place(), place(), encoding()],
    () => ['write', text(), ...several(1, place), encoding()],
    () => ['fill', pick([text, raw, number])(), ...several(2, place), ...several(1, encoding)],
    () => [pick(['indexOf', 'lastIndexOf', 'includes']), needle(), ...several(1, place), searchEncoding()],
    () => ['compare', raw(), ...several(4, place)],
    () => ['copy', raw(), ...several(3, place)],
    () => [`swap${pick([16, 32, 64])}`],
    () => [`read${type()}`, place()],
    () => fitting(`write${type()}`, number(), place()),
    () => [`read${kind()}${order()}`, place(), place()],
    () => [`write${kind()}${order()}`, number(), place(), place()],
    () => [`readBig${kind()}64${order()}`, below(3)],
    () => [`writeBigInt64${order()}`, pick([1n, -2n, -(2n ** 63n)]), below(3)],
    () => [`writeBigUInt64${order()}`, pick([1n, 2n ** 63n]), below(3)],
    () => [pick(['from', 'byteLength']), text(), encoding()],
  ];
  const cases = Array.from({ length: 1500 }, () => {
    const bytes = Buffer.from(several(12, byte));
    const [method, ...args] = pick(calls)();
    const owner = method in Buffer.prototype ? bytes : Buffer;
    return [`${show(bytes)} ${method} ${show(args)}`, () => [owner[method](...args), bytes, args]];
  });
  return answers(byCode, cases);
}
