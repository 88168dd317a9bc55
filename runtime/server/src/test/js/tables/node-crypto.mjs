import nodeCrypto, { createHash, createHmac, randomBytes, randomInt, timingSafeEqual } from 'node:crypto';
import { answers, byCode, bytes } from './answers.mjs';

const { hash, hkdf, hkdfSync, pbkdf2, pbkdf2Sync, randomFill, randomFillSync, randomUUID, webcrypto } = nodeCrypto;
const HASHES = `md5 sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256 sha3-224 sha3-256 sha3-384 sha3-512
  SHA256 SHA-256 RSA-SHA1 sha2-512 SHA-512/256 elvish`.split(/\s+/);

const calledBack = (start, ...args) =>
  new Promise((resolve) => {
    let returned = false;
    start(...args, (error, result) => resolve([returned, error ?? null, result]));
    returned = true;
  });

const withLength = ([returned, error, result]) => [returned, error, result.length];

export const examples = () =>
  answers(byCode, [
    ...HASHES.flatMap((name) => [
      [`hash ${name}`, () => createHash(name).update('é').update(bytes(200)).copy().digest()],
      [`hmac ${name}`, () => createHmac(name, bytes(150)).update('é').digest('base64')],
      [`pbkdf2 ${name}`, () => pbkdf2Sync('pé', bytes(9), 3, 70, name)],
      [`hkdf ${name}`, () => hkdfSync(name, 'key', '', 'info', 70)],
    ]),
    () => ['hex', 'base64url', 'binary', 'buffer', 'elvish', null].map((to) => createHash('md5').digest(to)),
    () => ['hex', 'base64', 'latin1', 'utf16le', 'elvish'].map((as) => createHash('md5').update('61e9', as).digest()),
    () => createHash('md5').update('\ud83d').update('\ude00').digest('hex'),
    () =>
      createHash('md5')
        .update(new DataView(bytes(9).buffer, 2, 3))
        .update(new Uint16Array([258]))
        .digest('hex'),
    () =>
      Array.from({ length: 900 })
        .reduce((sum, _, i) => sum.update(`${i}`.repeat(40)), createHash('md5'))
        .digest(),
    () => createHash('md5').update(5),
    () => createHash('md5').update(new ArrayBuffer(1)),
    () => createHash(),
    () => createHmac('md5'),
    () => [createHmac('md5', '').digest(), createHmac('md5', new ArrayBuffer(1)).digest()],
    () => createHmac('md5', '61', { encoding: 'hex' }).digest(),
    () => [createHash('md5') instanceof nodeCrypto.Hash, createHmac('md5', '') instanceof nodeCrypto.Hmac],
    ...[createHash, createHmac].flatMap((create) =>
      ['digest', 'update'].map((method) => [
        `${method} after the digest of ${create === createHash ? 'a hash' : 'an HMAC'}`,
        () => {
          const used = create('md5', create === createHash ? undefined : 'key');
          used.digest();
          return used[method]('hex');
        },
      ]),
    ),
    () => {
      const part = Buffer.from('abc');
      const first = createHash('md5').update(part);
      part.fill(0);
      const second = first.copy().update(part);
      return [first.digest(), second.digest()];
    },
    () => [hash('sha1', 'é'), hash('sha1', bytes(3), 'buffer')],
    () => pbkdf2Sync('p', 's', 0, 1, 'sha1'),
    () => pbkdf2Sync('p', 's', 1, -1, 'sha1'),
    () => pbkdf2Sync('p', 's', 1, 1),
    () => pbkdf2('p', 's', 1, 1, 'sha1'),
    () => calledBack(pbkdf2, '', '', 2, 8, 'sha1'),
    () => calledBack(hkdf, 'sha1', 'k', 's', '', 8),
    () => hkdfSync('sha1', 'k', 's', '', 5101),
    () => hkdfSync('sha1', 'k', 's', bytes(1025), 1),
    () => [Buffer.isBuffer(randomBytes(1)), randomBytes(0), randomBytes(1.5).length, new Set(randomBytes(9999)).size],
    () => randomBytes(16).equals(randomBytes(16)),
    () => randomBytes(-1),
    () => randomBytes('1'),
    () => calledBack(randomBytes, 2).then(withLength),
    () => calledBack(randomInt, 4, 5),
    () => calledBack(randomFill, bytes(2), 1).then(withLength),
    () => [...randomFillSync(new BigUint64Array(5).subarray(1), 1, 2)].map((each) => each > 0),
    () => randomFillSync(new ArrayBuffer(2), 1, 2),
    () => randomFillSync([]),
    () => [...new Set(Array.from({ length: 200 }, () => randomInt(-1, 2)))].sort(),
    () => randomInt(1),
    () => randomInt(0),
    () => randomInt(1.5),
    () => randomInt(2 ** 48),
    () => /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/.test(randomUUID()),
    () => [timingSafeEqual(bytes(4), bytes(4).buffer), timingSafeEqual(bytes(4), bytes(4, 2))],
    () => timingSafeEqual(bytes(0), bytes(0)),
    () => timingSafeEqual(bytes(1), bytes(2)),
    () => timingSafeEqual('a', 'a'),
    () => [webcrypto === crypto, nodeCrypto.subtle === crypto.subtle, nodeCrypto.getRandomValues(bytes(3)).length],
  ]);
