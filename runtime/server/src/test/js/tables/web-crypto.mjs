import { answers, byName, bytes } from './answers.mjs';

const { subtle } = crypto;
const HASHES = ['SHA-1', 'SHA-256', 'SHA-384', 'SHA-512'];
const HMAC = { name: 'HMAC', hash: 'SHA-256' };
const GCM = { name: 'AES-GCM', iv: bytes(12) };
const CBC = { name: 'AES-CBC', iv: bytes(16) };
const P256 = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const PBKDF2 = { name: 'PBKDF2', hash: 'SHA-256', salt: bytes(8), iterations: 3 };
const HKDF = { name: 'HKDF', hash: 'SHA-256', salt: bytes(0), info: bytes(5) };
const RSA = { modulusLength: 1024, publicExponent: new Uint8Array([1, 0, 1]) };
const SIGN = ['sign', 'verify'];
const WRAP = ['wrapKey', 'unwrapKey'];
const CIPHER = ['encrypt', 'decrypt', ...WRAP];
const DERIVE = ['deriveKey', 'deriveBits'];
const MESSAGE = bytes(40, 3);

const secret = (algorithm, usages, size = 16) =>
  subtle.importKey('raw', bytes(size, 2), algorithm, usages !== DERIVE, usages);
const hmacJwk = (members, usages = SIGN) =>
  subtle.importKey('jwk', { kty: 'oct', k: 'AQID', ...members }, HMAC, true, usages);
const flipped = (data) => new Uint8Array(data).map((byte, i, all) => (i === all.length - 1 ? byte ^ 1 : byte));
const pair = (algorithm, usages = SIGN) => subtle.generateKey(algorithm, true, usages);

async function bothWays(algorithm, keySize, size) {
  const key = await secret(algorithm, CIPHER, keySize);
  const sealed = await subtle.encrypt(algorithm, key, bytes(size));
  const tampered = await subtle.decrypt(algorithm, key, flipped(sealed)).catch(byName);
  return [key, await subtle.exportKey('jwk', key), sealed, await subtle.decrypt(algorithm, key, sealed), tampered];
}

export const secrets = () =>
  answers(byName, [
    ...HASHES.flatMap((hash) => [
      [`digest ${hash}`, () => subtle.digest({ name: hash.toLowerCase() }, new DataView(MESSAGE.buffer, 3, 9))],
      [
        `HMAC ${hash}`,
        async () => {
          const key = await secret({ name: 'hmac', hash }, SIGN, 200);
          const signature = await subtle.sign('HMAC', key, MESSAGE);
          const checks = [signature, flipped(signature), signature.slice(1), bytes(0)];
          const verdicts = await Promise.all(checks.map((each) => subtle.verify('HMAC', key, each, MESSAGE)));
          return [key, await subtle.exportKey('jwk', key), signature, verdicts];
        },
      ],
      [`new HMAC ${hash}`, () => subtle.generateKey({ name: 'HMAC', hash }, false, ['verify', 'sign', 'verify'])],
      ...[PBKDF2, HKDF].map((algorithm) => [
        `${algorithm.name} ${hash}`,
        async () => subtle.deriveBits({ ...algorithm, hash }, await secret(algorithm, DERIVE), 1048),
      ]),
    ]),
    ...[
      GCM,
      CBC,
      { ...GCM, iv: bytes(70), additionalData: bytes(5) },
      ...[32, 64, 96, 120].map((tagLength) => ({ ...GCM, tagLength, additionalData: bytes(3) })),
      ...[1, 2, 9, 64, 128].map((length) => ({ name: 'AES-CTR', counter: new Uint8Array(16).fill(255), length })),
      { name: 'AES-CTR', counter: bytes(16), length: 128 },
    ].flatMap((algorithm, i) =>
      [0, 16, 50].map((size, j) => [`${algorithm.name} ${i}, ${size}`, () => bothWays(algorithm, 16 + 8 * j, size)]),
    ),
    ...[GCM, CBC, { name: 'AES-CTR', counter: bytes(16), length: 14 }].map((algorithm) => [
      `${algorithm.name} in several pieces`,
      async () => {
        const key = await secret(algorithm, CIPHER);
        const sealed = Buffer.from(await subtle.encrypt(algorithm, key, Buffer.alloc(200_001, MESSAGE)));
        const open = async () => subtle.digest('SHA-1', await subtle.decrypt(algorithm, key, sealed));
        const results = [await subtle.digest('SHA-1', sealed), await open()];
        sealed[70_000] ^= 1;
        return [...results, await open().catch(byName)];
      },
    ]),
    ...[GCM, CBC, { name: 'AES-KW' }].map((algorithm) => [
      `wrapping with ${algorithm.name}`,
      async () => {
        const [wrapper, key] = [await secret(algorithm, WRAP), await secret(HMAC, SIGN, 24)];
        const unwrap = (format, data) => subtle.unwrapKey(format, data, wrapper, algorithm, HMAC, true, ['sign']);
        const raw = await subtle.wrapKey('raw', key, wrapper, algorithm);
        const jwk = await subtle.wrapKey('jwk', key, wrapper, algorithm);
        const back = [await unwrap('raw', raw), await unwrap('jwk', jwk)];
        const wrong = [await unwrap('raw', flipped(raw)).catch(byName), await unwrap('jwk', raw).catch(byName)];
        return [raw, back, await Promise.all(back.map((each) => subtle.exportKey('raw', each))), wrong];
      },
    ]),
    ...[HMAC, { ...HMAC, length: 40 }, { name: 'AES-KW', length: 192 }].map((type, i) => [
      `derived key ${i}`,
      async () => {
        const key = await subtle.deriveKey(HKDF, await secret(HKDF, DERIVE), type, true, i < 2 ? SIGN : WRAP);
        return [key, await subtle.exportKey('jwk', key)];
      },
    ]),
    () => subtle.digest('SHA-1', new Uint32Array(MESSAGE.buffer, 4, 2)),
    () => subtle.digest('SHA-1', new Uint16Array(MESSAGE.buffer, 6)),
    async () => subtle.deriveBits(PBKDF2, await secret(PBKDF2, DERIVE, 0), 64),
    async () => subtle.exportKey('raw', await hmacJwk({ alg: 'HS256', use: 'sig', key_ops: SIGN, ext: true })),
    async () => (await subtle.exportKey('raw', await pair({ name: 'AES-GCM', length: 192 }, CIPHER))).byteLength,
    async () => {
      const given = Buffer.from('secret');
      const key = await subtle.importKey('raw', given, HMAC, true, ['sign']);
      given.fill(0);
      new Uint8Array(await subtle.exportKey('raw', key)).fill(0);
      return subtle.exportKey('raw', key);
    },
    async () => [`${crypto}`, `${subtle}`, `${await hmacJwk()}`, JSON.stringify(await hmacJwk())],
    async () => [crypto instanceof Crypto, subtle instanceof SubtleCrypto, (await hmacJwk()) instanceof CryptoKey],
    () => [...new BigInt64Array(crypto.getRandomValues(new BigInt64Array(4).subarray(1, 3)).buffer)].map(Boolean),
    () => new Set(crypto.getRandomValues(Buffer.alloc(65536))).size,
    () => [crypto.randomUUID().length, crypto.randomUUID() === crypto.randomUUID()],
  ]);

export const refusals = () =>
  answers(byName, [
    () => new Crypto(),
    () => new SubtleCrypto(),
    () => new CryptoKey(),
    () => crypto.getRandomValues(new Float32Array(1)),
    () => crypto.getRandomValues(new DataView(new ArrayBuffer(1))),
    () => crypto.getRandomValues([1]),
    () => crypto.getRandomValues(new Uint16Array(32769)),
    () => subtle.digest('MD5', MESSAGE),
    () => subtle.digest({}, MESSAGE),
    () => subtle.digest('SHA-256', 'text'),
    () => subtle.sign('HMAC', {}, MESSAGE),
    () => secret('HMAC', SIGN),
    () => secret({ name: 'HMAC', hash: 'SHA-3' }, SIGN),
    () => secret({ ...HMAC, length: 64 }, SIGN),
    () => secret(HMAC, SIGN, 0),
    () => secret(HMAC, []),
    () => secret(HMAC, ['encrypt']),
    () => secret(HMAC, ['elvish']),
    () => secret(HMAC, 'sign'),
    () => secret(GCM, CIPHER, 15),
    () => secret('AES-KW', CIPHER),
    () => secret('HKDF', [...DERIVE]),
    () => secret('SHA-256', SIGN),
    () => secret({ name: 'RSA-PSS', hash: 'SHA-1' }, ['verify']),
    () => secret('Ed25519', ['verify'], 31),
    () => secret('Ed25519', ['sign'], 32),
    () => secret('X25519', ['deriveBits'], 32),
    () => secret(P256, ['verify'], 65),
    () => subtle.importKey('raw', new Uint8Array(65).fill(4), P256, true, []),
    () => subtle.importKey('pem', MESSAGE, HMAC, true, SIGN),
    () => subtle.importKey('spki', MESSAGE, GCM, true, CIPHER),
    () => subtle.importKey('jwk', MESSAGE, HMAC, true, SIGN),
    () => subtle.importKey('jwk', 'text', HMAC, true, SIGN),
    () => subtle.importKey('jwk', null, HMAC, true, SIGN),
    () => subtle.importKey('raw', {}, HMAC, true, SIGN),
    () => subtle.importKey('jwk', { kty: 'RSA', e: 'AQAB' }, { name: 'RSA-PSS', hash: 'SHA-1' }, true, []),
    () => subtle.importKey('jwk', { kty: 'EC', crv: 'P-256', x: 'AQ', y: 'AQ' }, P256, true, []),
    ...[P256, { name: 'RSA-PSS', hash: 'SHA-1' }, { name: 'Ed25519' }].flatMap((algorithm) =>
      [0, 40, 20000].flatMap((size) => [
        [`${size} bytes as SPKI, ${algorithm.name}`, () => subtle.importKey('spki', bytes(size), algorithm, true, [])],
        [
          `${size} bytes as PKCS #8, ${algorithm.name}`,
          () => subtle.importKey('pkcs8', bytes(size), algorithm, true, ['sign']),
        ],
      ]),
    ),
    () => hmacJwk({ kty: 'RSA' }),
    () => hmacJwk({ k: undefined }),
    () => hmacJwk({ alg: 'HS512' }),
    () => hmacJwk({ use: 'enc' }),
    () => hmacJwk({ ext: false }),
    () => hmacJwk({ key_ops: ['sign'] }),
    () => hmacJwk({ key_ops: ['sign', 'sign'] }, ['sign']),
    () => pair({ name: 'AES-CBC', length: 100 }, CIPHER),
    () => pair('AES-CBC', CIPHER),
    () => pair({ ...HMAC, length: 0 }),
    () => pair('HKDF', DERIVE),
    () => pair('ECDSA'),
    () => pair({ name: 'ECDSA', namedCurve: 'secp256k1' }),
    () => pair(P256, ['verify']),
    () => pair(P256, DERIVE),
    () => pair({ name: 'RSA-PSS', hash: 'SHA-1' }),
    () => pair({ name: 'RSA-PSS', hash: 'SHA-1', ...RSA, modulusLength: 100 }),
    () => pair({ name: 'RSA-PSS', hash: 'SHA-1', ...RSA, publicExponent: bytes(9) }),
    async () => subtle.sign('HMAC', await hmacJwk({}, ['verify']), MESSAGE),
    async () => subtle.sign('Ed25519', await hmacJwk(), MESSAGE),
    async () => subtle.sign(GCM, await secret(GCM, CIPHER), MESSAGE),
    async () => subtle.sign('Ed25519', (await pair('Ed25519')).publicKey, MESSAGE),
    async () => subtle.sign('ECDSA', (await pair(P256)).privateKey, MESSAGE),
    async () => subtle.encrypt(CBC, await secret(GCM, CIPHER), MESSAGE),
    async () => subtle.encrypt('AES-KW', await secret('AES-KW', WRAP), MESSAGE),
    async () => subtle.encrypt('AES-GCM', await secret(GCM, CIPHER), MESSAGE),
    () => bothWays({ ...GCM, tagLength: 100 }, 16, 1),
    () => bothWays({ ...GCM, iv: bytes(0) }, 16, 1),
    () => bothWays({ ...CBC, iv: bytes(15) }, 16, 1),
    () => bothWays({ name: 'AES-CTR', counter: bytes(16), length: 129 }, 16, 1),
    async () => subtle.decrypt(GCM, await secret(GCM, CIPHER), bytes(15)),
    async () => subtle.decrypt(CBC, await secret(CBC, CIPHER), bytes(15)),
    async () => subtle.decrypt(CBC, await secret(CBC, CIPHER), bytes(0)),
    async () => subtle.wrapKey('raw', await secret(HMAC, SIGN, 17), await secret('AES-KW', WRAP), 'AES-KW'),
    async () => subtle.unwrapKey('raw', bytes(8), await secret('AES-KW', WRAP), 'AES-KW', HMAC, true, SIGN),
    async () => subtle.exportKey('raw', await subtle.generateKey(HMAC, false, SIGN)),
    async () => subtle.exportKey('spki', await hmacJwk()),
    async () => subtle.exportKey('raw', await secret(HKDF, DERIVE)),
    async () => subtle.exportKey('raw', (await pair(P256)).privateKey),
    async () => subtle.exportKey('pkcs8', (await pair(P256)).publicKey),
    ...[null, 0, 7].flatMap((bits) =>
      [HKDF, PBKDF2].map((algorithm) => [
        `${bits} bits of ${algorithm.name}`,
        async () => subtle.deriveBits(algorithm, await secret(algorithm, DERIVE), bits),
      ]),
    ),
    async () => subtle.deriveBits(HKDF, await secret(HKDF, DERIVE), 255 * 256 + 8),
    async () => subtle.deriveBits({ ...PBKDF2, iterations: 0 }, await secret(PBKDF2, DERIVE), 8),
    async () => subtle.deriveBits({ ...PBKDF2, iterations: -1 }, await secret(PBKDF2, DERIVE), 8),
    async () => subtle.deriveBits({ ...PBKDF2, salt: 'text' }, await secret(PBKDF2, DERIVE), 8),
    async () => {
      const smallOrder = await subtle.importKey('raw', new Uint8Array(32), 'X25519', true, []);
      return subtle.deriveBits({ name: 'X25519', public: smallOrder }, (await pair('X25519', DERIVE)).privateKey, 8);
    },
    async () => {
      const [a, b] = await Promise.all(['P-256', 'P-384'].map((c) => pair({ name: 'ECDH', namedCurve: c }, DERIVE)));
      return subtle.deriveBits({ name: 'ECDH', public: b.publicKey }, a.privateKey, 8);
    },
    async () => {
      const spki = await subtle.exportKey('spki', (await pair(P256)).publicKey);
      return subtle.importKey('spki', spki, { ...P256, namedCurve: 'P-384' }, true, []);
    },
  ]);

/** Each has what makes its keys and what uses them, the private key's usage and the public key's. */
const PAIRS = [
  [{ name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256', ...RSA }, ...SIGN],
  [{ name: 'RSA-PSS', hash: 'SHA-384', saltLength: 20, ...RSA }, ...SIGN],
  [{ name: 'RSA-OAEP', hash: 'SHA-256', label: bytes(3), ...RSA }, 'decrypt', 'encrypt'],
  [{ name: 'RSA-OAEP', hash: 'SHA-1', ...RSA, publicExponent: new Uint8Array([3]) }, 'decrypt', 'encrypt'],
  [P256, ...SIGN],
  [{ name: 'ECDSA', namedCurve: 'P-384', hash: 'SHA-1' }, ...SIGN],
  [{ name: 'ECDSA', namedCurve: 'P-521', hash: 'SHA-512' }, ...SIGN],
  [{ name: 'Ed25519' }, ...SIGN],
  [{ name: 'ECDH', namedCurve: 'P-256' }, 'deriveBits'],
  [{ name: 'X25519' }, 'deriveBits'],
];

/** Makes a pair of each kind, and gives it in every form, with a signature or a ciphertext. */
export async function make() {
  const hex = (data) => Buffer.from(data).toString('hex');
  const made = [];
  for (const [algorithm, ...usages] of PAIRS) {
    const { privateKey, publicKey } = await pair(algorithm, usages);
    const forms = {
      pkcs8: hex(await subtle.exportKey('pkcs8', privateKey)),
      spki: hex(await subtle.exportKey('spki', publicKey)),
      privateJwk: await subtle.exportKey('jwk', privateKey),
      publicJwk: await subtle.exportKey('jwk', publicKey),
    };
    if (!algorithm.modulusLength) forms.raw = hex(await subtle.exportKey('raw', publicKey));
    if (usages[0] === 'sign') forms.proof = hex(await subtle.sign(algorithm, privateKey, MESSAGE));
    if (usages[0] === 'decrypt') forms.proof = hex(await subtle.encrypt(algorithm, publicKey, MESSAGE));
    made.push(forms);
  }
  return made;
}

/** Imports each form of what `make` gave, exports it in the others, and uses it. */
export function use(makers) {
  const cases = makers.flatMap((made, maker) =>
    PAIRS.map(([algorithm, own, other], i) => [
      `${algorithm.name} ${i} of maker ${maker}`,
      () => usePair(algorithm, [own], other ? [other] : [], made[i]),
    ]),
  );
  return answers((error) => `${error.stack} ${Math.random()}`, cases);
}

async function usePair(algorithm, privateUsages, publicUsages, forms) {
  const unhex = (text) => Buffer.from(text, 'hex');
  const read = (format, data, usages) => subtle.importKey(format, data, algorithm, true, usages);
  const secrets = [
    await read('pkcs8', unhex(forms.pkcs8), privateUsages),
    await read('jwk', forms.privateJwk, privateUsages),
  ];
  const opens = [await read('spki', unhex(forms.spki), publicUsages), await read('jwk', forms.publicJwk, publicUsages)];
  if (forms.raw) opens.push(await read('raw', unhex(forms.raw), publicUsages));
  if (algorithm.namedCurve) {
    const point = unhex(forms.raw);
    const compressed = Buffer.of(2 + (point.at(-1) & 1), ...point.subarray(1, (point.length + 1) / 2));
    opens.push(await read('raw', compressed, publicUsages));
  }

  const results = [secrets, opens];
  for (const key of [...secrets, ...opens]) results.push(await subtle.exportKey('jwk', key));
  results.push(await subtle.exportKey('pkcs8', secrets[1]), await subtle.exportKey('spki', opens[1]));
  if (privateUsages[0] === 'sign') {
    const proof = unhex(forms.proof);
    const fresh = await subtle.sign(algorithm, secrets[1], MESSAGE);
    for (const signature of [proof, fresh, flipped(proof), proof.subarray(2), new Uint8Array(proof.length), bytes(0)]) {
      results.push(await subtle.verify(algorithm, opens.at(-1), signature, MESSAGE));
    }
  } else if (privateUsages[0] === 'decrypt') {
    results.push(await subtle.decrypt(algorithm, secrets[0], unhex(forms.proof)));
    results.push(await subtle.decrypt(algorithm, secrets[1], flipped(unhex(forms.proof))).catch(byName));
    results.push(await subtle.encrypt(algorithm, opens[0], bytes(100)).catch(byName));
  } else {
    for (const bits of [null, 128, 13, 264]) {
      results.push(await subtle.deriveBits({ ...algorithm, public: opens[0] }, secrets[0], bits).catch(byName));
    }
  }
  return results;
}

/** Changes single bytes of the keys that `make` gave, and gives the kinds of error that come of using them. */
export async function damage(made) {
  const errors = new Set();
  for (const [i, [algorithm, own, other]] of PAIRS.entries()) {
    for (const format of ['spki', 'pkcs8']) {
      for (let at = 0; at < 44; at++) {
        const der = Buffer.from(made[i][format], 'hex');
        der[at] = [0, 0x80, 0xff, der[at] + 1, der[at] - 1][(at + i) % 5];
        try {
          const usages = format === 'pkcs8' ? [own] : other ? [other] : [];
          const key = await subtle.importKey(format, der, algorithm, true, usages);
          if (usages[0] === 'verify') await subtle.verify(algorithm, key, bytes(64), MESSAGE);
          else await subtle.exportKey('jwk', key);
        } catch (error) {
          errors.add(error instanceof DOMException ? error.name : `${algorithm.name} ${format} ${at}: ${error}`);
        }
      }
    }
  }
  return [...errors];
}
