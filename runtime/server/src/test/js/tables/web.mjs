// The web platform, where Node 20 follows the standards. Where Sluice differs on purpose, WebPlatformTest says how.

import { answers, byName } from './answers.mjs';

const bytes = (...values) => new Uint8Array(values);
const utf8 = (text) => new TextEncoder().encode(text);
const tag = (value) => Object.prototype.toString.call(value);
const nextTask = () => new Promise((resolve) => setImmediate(resolve));

const streamOf = (...chunks) =>
  new ReadableStream({
    pull: (controller) => (chunks.length > 0 ? controller.enqueue(chunks.shift()) : controller.close()),
  });

async function chunksOf(stream) {
  const chunks = [];
  for await (const chunk of stream) chunks.push(chunk);
  return chunks;
}

const bytesOf = async (stream) => new Uint8Array(await new Response(stream).arrayBuffer());

/** Gives the log that `act` writes to. */
async function logged(act) {
  const log = [];
  await act((entry) => void log.push(entry));
  return log;
}

/** Whole numbers below a bound, the same each time. */
function seeded(seed) {
  return (bound) => ((seed = (Math.imul(seed, 1103515245) + 12345) >>> 0) >>> 8) % bound;
}

function cutUp(whole, random, longest) {
  const parts = [];
  for (let at = 0; at < whole.length;) parts.push(whole.slice(at, (at += 1 + random(longest))));
  return parts;
}

const entriesOf = (form) =>
  Promise.all(
    [...form].map(async ([name, value]) =>
      typeof value === 'string' ? [name, value] : [name, value.name, value.type, await value.arrayBuffer()],
    ),
  );

const formOf = (body, type = 'multipart/form-data; boundary=b') =>
  new Response(body, { headers: { 'content-type': type } }).formData().then(entriesOf);

export const headers = () =>
  answers(byName, [
    ...[
      undefined,
      null,
      1,
      'a',
      {},
      [],
      [[]],
      [['a']],
      [['a', 'b', 'c']],
      ['ab'],
      [['a', 1]],
      { B: [1, 2], a: null },
    ].map((init) => [`init ${JSON.stringify(init)}`, () => [...new Headers(init)]]),
    ...['', 'a b', 'é', 'Ā', 'a:', "!#$%&'*+-.^_`|~", '__proto__', 'X-Y'].flatMap((name) =>
      ['get', 'has', 'delete', 'set', 'append'].map((method) => [
        `${method} ${name}`,
        (h = new Headers()) => [h[method](name, 'v'), [...h]],
      ]),
    ),
    ...['', ' a ', '\t\r\na\n', 'a\nb', 'a\rb', 'a\0', '\fa\f', '\xa0é', 'Ā', '\x01\x7f', undefined].map((value) => [
      `value ${JSON.stringify(value)}`,
      () => new Headers([['a', value]]).get('A'),
    ]),
    () => new Headers({ [Symbol()]: 1 }),
    () => new Headers().append('a'),
    () => new Headers().get(),
    () => new Headers().forEach(1),
    () => [...new Headers(new Map([['a', 1]]))],
    () => [...new Headers(Object.create({ inherited: 1 }))],
    (h = new Headers({ a: 1 })) => [...new Headers(Object.assign(h, { [Symbol.iterator]: () => [['b', 2]].values() }))],
    (
      h = new Headers([
        ['Set-Cookie', 'b=1'],
        ['z', 1],
        ['set-cookie', 'a=2'],
        ['a', 1],
        ['A', 2],
      ]),
    ) => [[...h], [...new Headers(h)], h.get('set-cookie'), h.getSetCookie()],
    (
      h = new Headers([
        ['set-cookie', 1],
        ['set-cookie', 2],
      ]),
    ) => [h.set('set-cookie', 3), h.getSetCookie(), h.delete('set-cookie'), h.getSetCookie()],
    () =>
      new Headers([
        ['cookie', 'a=1'],
        ['cookie', 'b=2'],
      ]).get('cookie'),
    (h = new Headers({ a: 1, b: 2, c: 3, d: 4 })) => logged((log) => h.forEach((_, name) => log(name, h.delete('a')))),
    (h = new Headers({ b: 1, c: 2 })) => Array.from(h.keys(), (name) => (h.set('a', 0), h.set('d', 0), name)),
    (h = new Headers({ a: 1 })) =>
      logged((log) =>
        h.forEach(function (...all) {
          log([this, all[0], all[1], all[2] === h]);
        }, 7),
      ),
    (i = new Headers().values()) => [
      tag(i),
      i.next(),
      Object.getOwnPropertyDescriptor(Object.getPrototypeOf(i), 'next').enumerable,
      Object.getPrototypeOf(Object.getPrototypeOf(i)) === Object.getPrototypeOf(Object.getPrototypeOf([].keys())),
    ],
    () => [tag(new Headers()), Headers.length, Headers.prototype[Symbol.iterator] === Headers.prototype.entries],
  ]);

export const bodies = () =>
  answers(byName, [
    ...Object.entries({
      none: () => null,
      empty: () => '',
      text: () => 'é\ud800',
      number: () => 5,
      view: () => new DataView(bytes(1, 2, 3).buffer, 1),
      buffer: () => bytes(255).buffer,
      params: () => new URLSearchParams({ a: 'b c' }),
      url: () => new URL('https://a.example'),
      blob: () => new Blob(['[1]'], { type: 'A/b' }),
      untyped: () => new Blob([]),
      stream: () => streamOf(utf8('{"a"'), utf8(':1}')),
      generator: async function* () {
        yield utf8('1');
        yield utf8('2');
      },
      marked: () => bytes(0xef, 0xbb, 0xbf, 0x31),
    }).flatMap(([kind, make]) =>
      Object.entries({
        text: (r) => r.text(),
        json: (r) => r.json(),
        buffer: (r) => r.arrayBuffer(),
        blob: (r) => r.blob().then((blob) => [blob.size, blob.type]),
        stream: (r) => r.body && bytesOf(r.body.pipeThrough(new TransformStream())),
        clone: async (r) => [await r.clone().text(), r.bodyUsed, await r.text()],
        copy: async (r) => [await new Response(r.body, r).text(), r.body?.locked],
        twice: async (r) => [await r.text(), await r.text()],
      }).map(([how, read]) => [
        `${kind} as ${how}`,
        async (r = new Response(make())) => [await read(r), r.bodyUsed, r.headers.get('content-type')],
      ]),
    ),
    () => new Response(streamOf('text')).text(),
    () => new Response(new ReadableStream({ pull: (c) => c.error(new RangeError()) })).text(),
    (r = new Response('a')) => [r.body === r.body, r.body.getReader() && r.bodyUsed, r.body.locked],
    (r = new Response('a')) => r.body.getReader() && r.text(),
    (r = new Response('a')) => r.body.getReader() && r.clone(),
    (r = new Response('a')) => r.body.getReader() && new Response(r.body),
    async (r = new Response('a')) => [await r.body.cancel(), r.bodyUsed],
    async (r = new Response('a')) => [await r.text(), r.body.locked],
    async (r = new Response('a')) => [await r.text(), new Response(r.body)],
    async (r = new Response('abc')) => (await r.body.getReader({ mode: 'byob' }).read(new Uint8Array(2))).value,
    (b = bytes(1), r = new Response(b)) => b.fill(2) && r.arrayBuffer(),
    async (r = new Response(bytes(1)), c = r.clone()) =>
      new Uint8Array(await r.arrayBuffer()).fill(2) && c.arrayBuffer(),
    (r = new Response()) => [r.status, r.statusText, r.ok, r.type, r.url, r.redirected, r.body, tag(r), Object.keys(r)],
    (r = new Response('a', new Response('', { status: 404, statusText: 'No', headers: { a: 1 } }))) => [
      r.status,
      r.statusText,
      r.ok,
      [...r.headers],
    ],
    () => new Response('', { status: 199 }),
    () => new Response('', { status: '201' }).status,
    () => new Response('', { statusText: 'a\n' }),
    () => new Response('', 5),
    (r = Response.error()) => [r.status, r.type, r.ok, r.clone().status],
    (r = Response.redirect('https://A.example', 308)) => [r.status, [...r.headers]],
    () => Response.redirect('https://a.example', 200),
    async (r = Response.json({ a: 'é' }, { status: 201 })) => [r.status, [...r.headers], await r.text()],
    () => Response.json(1, { headers: { 'content-type': 'a/b' } }).headers.get('content-type'),
    () => Response.json(undefined),
    () => Response.json(1n),
    () =>
      new (class Own extends Response {
        own = 1;
      })('a').text(),
    (r = new Request('HTTPS://a.example:443/a/../b c?d#e')) => [
      r.url,
      r.method,
      r.redirect,
      r.mode,
      r.credentials,
      r.cache,
      r.referrer,
      r.integrity,
      r.keepalive,
      r.duplex,
      r.destination,
      r.signal.aborted,
      r.body,
      tag(r),
    ],
    () => new Request('/relative'),
    () => new Request(),
    ...[
      { method: 'post' },
      { method: 'a b' },
      { method: 'trace' },
      { body: '' },
      { redirect: 'x' },
      { redirect: 'manual' },
      { signal: 1 },
    ].map((init) => [
      `request ${JSON.stringify(init)}`,
      (r = new Request('http://a.example', init)) => [r.method, r.redirect],
    ]),
    ...[() => 'a', () => streamOf(utf8('a'))].flatMap((make) =>
      [
        (r) => new Request(r),
        (r) => new Request(r, { headers: { b: 2 } }),
        (r) => new Request(r, { body: 'new' }),
        (r) => new Request('http://b.example', r),
        (r) => new Request(r, { method: 'GET' }),
        (r) => r.clone(),
      ].map((copy) => [
        `${copy} of ${make}`,
        async (
          r = new Request('http://a.example', { method: 'PUT', body: make(), headers: { a: 1 }, duplex: 'half' }),
          c = copy(r),
        ) => [c.url, c.method, [...c.headers], await c.text(), r.bodyUsed],
      ]),
    ),
    (c = new AbortController(), r = new Request('http://a.example', c)) => [
      c.abort(7),
      r.signal.reason,
      r.clone().signal.aborted,
    ],
  ]);

export const forms = () =>
  answers(byName, [
    async (b = new Blob(['é', bytes(0), new Blob(['x']), bytes(1, 2).buffer, 5], { type: 'A/B' })) => [
      b.size,
      b.type,
      tag(b),
      await b.arrayBuffer(),
    ],
    ...[[], [1], [-2], [1, -1], [4, 2], [0, 99, 'X/y'], [0, 1, 'é']].map((range) => [
      `slice ${range}`,
      async (b = new Blob(['abcde'], { type: 'a/b' }).slice(...range)) => [await b.text(), b.type],
    ]),
    () => new Blob('text'),
    () => new Blob(null),
    () => new Blob([], { endings: 'x' }),
    () => new Blob(new Set(['a', 'b'])).text(),
    () => bytesOf(new Blob(['ab']).stream()),
    () => chunksOf(new Blob([]).stream()),
    (f = new File(['a'], 'n/é', { lastModified: 5, type: 'a/b' })) => [
      f.name,
      f.lastModified,
      f.type,
      f instanceof Blob,
      tag(f),
      tag(f.slice()),
    ],
    () => new File([]),
    (f = new FormData()) => [
      f.append('a', 1),
      f.append('b', 2),
      f.append('a', 3),
      f.getAll('a'),
      f.set('a', 4),
      [...f],
      f.delete('a'),
      f.has('a'),
      f.get('a'),
      [...f.keys()],
      tag(f),
    ],
    (f = new FormData()) => {
      f.append('a', new Blob(['x']));
      f.append('b', new File([], 'f'));
      f.append('c', new File([], 'f'), 'g');
      return entriesOf(f);
    },
    () => new FormData().append('a'),
    () => new FormData().append('a', 'b', 'c'),
    () => new FormData({}),
    async (f = new FormData()) => {
      f.append('a"\né', 'x\ny');
      f.append('f', new Blob([bytes(65, 13, 10)], { type: 'a/b' }), 'n"é.txt');
      f.append('g', new Blob([]));
      const r = new Response(f);
      return (await r.text()).replaceAll(r.headers.get('content-type').split('=')[1], 'B').trimEnd();
    },
    ...Array.from({ length: 20 }, (_, seed) => [
      `a form comes back ${seed}`,
      async (f = new FormData(), random = seeded(seed)) => {
        const text = () =>
          Array.from({ length: 1 + random(6) }, () => ['-', '--', '\r\n', 'é', ';', '=', 'a', ' b'][random(8)]).join(
            '',
          );
        for (let i = random(4); i >= 0; i--) {
          if (random(2)) f.append(`n${random(3)}`, text());
          else f.append('é', new Blob([text(), bytes(random(256))], { type: 'a/b' }), `f${random(9)};é`);
        }
        return entriesOf(await new Response(f).formData());
      },
    ]),
    () => formOf('--b\r\ncontent-disposition: form-data; name="a"\r\n\r\n\r\n--b--'),
    () =>
      formOf(
        '--b\r\nContent-Disposition: form-data; name="a"; filename="f"\r\n\r\nx\r\n--b--\r\n',
        'Multipart/Form-Data; boundary="b"',
      ),
    () =>
      formOf(
        '--b\r\nContent-Disposition: form-data; name="a"; filename="f"\r\nContent-Transfer-Encoding: base64\r\n\r\nAP8=\r\n--b--',
      ),
    () => formOf('--b\r\nContent-Disposition: form-data; name="a"\r\n\r\ncut short'),
    () => formOf('--other--'),
    () => formOf('--b--', 'multipart/form-data'),
    () => formOf('a=1', 'text/plain'),
    () => formOf('a=1+2&a=%C3%A9é&&b&c=50%&=d&e==%ff', 'application/x-www-form-urlencoded; charset=UTF-8'),
    () => formOf('', 'application/x-www-form-urlencoded'),
  ]);

export const events = () =>
  answers(byName, [
    (e = new Event('a', { cancelable: 1 })) => [
      e.type,
      e.bubbles,
      e.cancelable,
      e.composed,
      e.target,
      e.eventPhase,
      e.isTrusted,
      e.preventDefault(),
      e.defaultPrevented,
      e.returnValue,
      tag(e),
      Event.AT_TARGET,
    ],
    () => new Event(),
    () => new Event('a', 1),
    (e = new CustomEvent('a', { detail: 0, bubbles: true })) => [
      e.detail,
      e.bubbles,
      e instanceof Event,
      tag(e),
      CustomEvent.name,
      new CustomEvent('a').detail,
    ],
    (e = new MessageEvent('a', { data: 1, origin: 'o' })) => [e.data, e.origin, e.lastEventId, e.source, e.ports],
    () => new EventTarget().dispatchEvent({ type: 'a' }),
    () => new EventTarget().addEventListener('a', 5),
    (t = new (class extends EventTarget {})()) =>
      logged((log) => {
        const first = (e) =>
          log(['first', e.target === t, e.currentTarget === t, e.eventPhase, e.composedPath().length]);
        t.addEventListener('a', first);
        t.addEventListener('a', first);
        t.addEventListener('a', { handleEvent: (e) => log('object', e.preventDefault()) }, { once: true });
        log(t.dispatchEvent(new Event('a', { cancelable: true })));
        t.removeEventListener('a', first, { capture: true });
        log(t.dispatchEvent(new Event('a', { cancelable: true })));
        t.removeEventListener('a', first);
        log(t.dispatchEvent(new Event('a')));
      }),
    (t = new EventTarget(), c = new AbortController()) =>
      logged((log) => {
        t.addEventListener('a', () => c.abort());
        t.addEventListener('a', () => log('removed on the way'), { signal: c.signal });
        t.addEventListener('a', (e) => log('last', e.stopImmediatePropagation()));
        t.addEventListener('a', () => log('stopped'));
        t.dispatchEvent(new Event('a'));
      }),
    (c = new AbortController()) =>
      logged((log) => {
        c.signal.onabort = () => log('replaced');
        c.signal.addEventListener('abort', (e) => log([e.type, e.isTrusted, c.signal.aborted]));
        c.signal.onabort = () => log('handler');
        c.abort();
        c.abort(1);
        log([byName(c.signal.reason), c.signal.reason.code, c.signal.reason.message, tag(c), tag(c.signal)]);
      }),
    () => new AbortSignal(),
    () => AbortSignal.abort().throwIfAborted(),
    () => [AbortSignal.abort(null).reason, AbortSignal.any([]).aborted, AbortSignal.any([AbortSignal.abort(1)]).reason],
    (c = new AbortController(), s = AbortSignal.any([AbortSignal.any([c.signal]), c.signal])) =>
      logged((log) => ((s.onabort = () => log(s.reason)), c.abort(2))),
    async (s = AbortSignal.timeout(1), open = setInterval(() => {}, 9)) => [
      s.aborted,
      await new Promise((resolve) => (s.onabort = () => resolve(clearInterval(open)))),
      byName(s.reason),
    ],
    (e = new DOMException('m', 'AbortError')) => [
      e.name,
      e.message,
      e.code,
      `${e}`,
      e instanceof Error,
      tag(e),
      DOMException.DATA_CLONE_ERR,
      new DOMException().name,
      new DOMException('', 'Own').code,
    ],
    async ({ port1, port2 } = new MessageChannel(), buffer = bytes(1).buffer) => {
      port1.postMessage(new Map([[1, 2]]));
      port1.postMessage(buffer, [buffer]);
      const got = [];
      await new Promise((resolve) => (port2.onmessage = (e) => got.push(e.data) === 2 && resolve()));
      port2.close();
      return [[...got[0]], got[1], buffer.byteLength];
    },
    () => new MessageChannel().port1.postMessage(() => {}),
    () =>
      logged(async (log) => {
        setImmediate(log, 1);
        clearImmediate(setImmediate(log, 2));
        setImmediate(() => queueMicrotask(() => log(3)));
        setImmediate(log, 4);
        queueMicrotask(() => log(0));
        await nextTask();
      }),
    () => setImmediate('code'),
    () => [
      global === globalThis,
      performance.now() <= performance.now(),
      Math.abs(performance.timeOrigin + performance.now() - Date.now()) < 6e4,
    ],
    () => [
      performance.mark('a', { startTime: 2 }).name,
      performance.mark('b', { startTime: 5 }).entryType,
      performance.measure('m', 'a', 'b').duration,
      performance.measure('m', { start: 'a', duration: 1 }).startTime,
      performance.clearMarks('a'),
      performance.getEntriesByType('mark').length,
    ],
    () => performance.measure('m', 'none'),
    (b = bytes(1, 2), c = structuredClone({ b }, { transfer: [b.buffer] })) => [b.length, c.b],
    (b = bytes(1).buffer) => structuredClone(b, { transfer: [b, b] }),
    () => structuredClone(Promise.resolve()),
    () => structuredClone(new Blob(['a'], { type: 'a/b' })).text(),
    () => [structuredClone(new Error('a', { cause: [1] })).cause, structuredClone(Object(1n)).valueOf()],
  ]);

/** Bytes at the edges of what UTF-8 and UTF-16 allow. */
const EDGES = [
  0, 0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbb, 0xbf, 0xc0, 0xc2, 0xd8, 0xdc, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5,
  0xff,
];

export const text = () =>
  answers(byName, [
    ...[
      'utf8',
      ' UTF-8 ',
      'unicode-1-1-utf-8',
      'latin1',
      'ascii',
      'utf-16',
      'utf-16be',
      'iso-8859-9',
      'latin2',
      'koi8-r',
      'sjis',
      'gb2312',
      'euc-kr',
      'big5',
      'macintosh',
      'tis-620',
      'nonsense',
      '',
    ].map((label) => [`label ${label}`, () => new TextDecoder(label).encoding]),
    ...['utf-8', 'utf-16le'].flatMap((label) =>
      Array.from({ length: 150 }, (_, seed) => {
        const random = seeded(seed);
        const given = Uint8Array.from({ length: 2 * random(5) }, () => EDGES[random(EDGES.length)]);
        return [
          `${label} ${given}`,
          (d = new TextDecoder(label)) => [
            d.decode(given),
            cutUp(given, random, 3)
              .map((part) => d.decode(part, { stream: true }))
              .join('') + d.decode(),
          ],
        ];
      }),
    ),
    () => new TextDecoder('shift_jis').decode(bytes(0x82, 0xa0, 0x87, 0x40)),
    () => new TextDecoder('windows-1251').decode(bytes(0xc0, 0x98)),
    () => new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes(0xef, 0xbb, 0xbf)),
    (d = new TextDecoder('utf-8', { fatal: true })) => [
      d.fatal,
      d.decode(bytes(0xc3), { stream: true }),
      d.decode(bytes(0xa9)),
    ],
    () => new TextDecoder('utf-8', { fatal: true }).decode(bytes(0xc3)),
    () => new TextDecoder().decode('text'),
    () => [utf8(), utf8(null), utf8('\udc00'), tag(new TextEncoder())],
    ...[0, 1, 2, 3, 4, 6, 7, 9, 10].map((size) => [
      `into ${size}`,
      (b = new Uint8Array(size)) => [new TextEncoder().encodeInto('aé😀\ud800', b), b],
    ]),
    () => new TextEncoder().encodeInto('😀', new Uint8Array(1)),
    () => bytesOf(streamOf('a\ud83d', '\ude00', '', '\ud83d').pipeThrough(new TextEncoderStream())),
    () =>
      chunksOf(streamOf(bytes(0xef, 0xbb), bytes(0xbf, 0xc3), bytes(0xa9, 0xc3)).pipeThrough(new TextDecoderStream())),
    () => chunksOf(streamOf(bytes(0xff)).pipeThrough(new TextDecoderStream('utf-8', { fatal: true }))),
  ]);

const FORMATS = ['gzip', 'deflate', 'deflate-raw'];
const SAMPLE = Array.from({ length: 20000 }, (_, i) => (i * i) % 977).join();
const through = (transform, ...chunks) => bytesOf(streamOf(...chunks).pipeThrough(transform));
const inflated = async (format, ...chunks) =>
  new TextDecoder().decode(await through(new DecompressionStream(format), ...chunks));

/** The sample in each format, for the other runtime to inflate. */
export async function compressed() {
  const found = {};
  for (const format of FORMATS) {
    found[format] = [...(await through(new CompressionStream(format), ...cutUp(utf8(SAMPLE), seeded(1), 30000)))];
  }
  return found;
}

export const streams = (samples) =>
  answers(byName, [
    ...FORMATS.flatMap((format, _, __, sample = new Uint8Array(samples[format])) =>
      Object.entries({
        whole: async () => (await inflated(format, sample)) === SAMPLE,
        pieces: async () =>
          (await inflated(
            format,
            ...cutUp(sample.subarray(0, 20), seeded(2), 1),
            ...cutUp(sample.subarray(20, -9), seeded(3), 400),
            ...cutUp(sample.subarray(-9), seeded(4), 1),
          )) === SAMPLE,
        empty: async () => inflated(format, await through(new CompressionStream(format))),
        cutShort: () => inflated(format, sample.subarray(0, -1)).catch(() => 'refused'),
        nonsense: () => inflated(format, bytes(255, 255, 255, 255)).catch(() => 'refused'),
        early: async (s = new DecompressionStream(format)) => (
          s.writable.getWriter().write(sample.subarray(0, 900)),
          (await s.readable.getReader().read()).value.subarray(0, 9).join()
        ),
      }).map(([name, run]) => [`${format} ${name}`, run]),
    ),
    (s = new Uint8Array(samples.gzip)) => inflated('gzip', s.with(-6, s.at(-6) ^ 1)).catch(() => 'refused'),
    async (s = new Uint8Array(samples.gzip)) => (await inflated('gzip', bytes(...s, ...s))).length,
    // With an extra field, a name and a comment.
    async (s = new Uint8Array(samples.gzip)) =>
      (
        await inflated(
          'gzip',
          ...cutUp(bytes(31, 139, 8, 28, 0, 0, 0, 0, 0, 3, 2, 0, 0, 0, 97, 0, 98, 0), seeded(5), 1),
          s.subarray(10),
        )
      ).length,
    () => new CompressionStream('zip'),
    () => [
      tag(new CompressionStream('gzip')),
      tag(new ReadableStream()),
      new CountQueuingStrategy({ highWaterMark: 2 }).size(),
    ],
    () => Promise.all(ReadableStream.from([1, 2]).tee().map(chunksOf)),
    () =>
      logged((log) =>
        streamOf(1, 2)
          .pipeThrough(new TransformStream({ transform: (n, c) => c.enqueue(2 * n), flush: (c) => c.enqueue(0) }))
          .pipeTo(new WritableStream({ write: log, close: () => log('closed') })),
      ),
    () => new ReadableStream().pipeTo(new WritableStream(), { signal: AbortSignal.abort() }),
    () =>
      logged((log) =>
        new WritableStream({ start: (c) => (c.signal.onabort = () => log('signal')), abort: log }).abort('why'),
      ),
  ]);
