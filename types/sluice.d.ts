// Types for functions that run on Sluice. Mark a handler with /** @type {Sluice.MessageHandler} */ to use them.

declare namespace Sluice {
  interface Event {
    verb: string;
    pubkey: string;
    subkey: string;
    version: string;
    /** Lets the event pass. Return the result. */
    ok(ignored?: unknown): Promise<this>;
    /** Stops the event for good. A text is shown to the publisher. */
    abort(reason?: unknown): Promise<this>;
  }

  interface ClientEvent extends Event {
    uri: string;
    /** The query string. `uuid` is the sender. */
    params: Record<string, string | undefined>;
    /** The same object as `params`. */
    query: Record<string, string | undefined>;
    meta: { clientip: string; origin: string; useragent: string };
  }

  interface MessageRequest<Message = any> extends ClientEvent {
    verb: 'publish' | 'fire' | 'signal' | 'presence';
    /** In a Before function, edit it or assign to it. */
    message: Message;
    /** In a Before function, assigning to `channels[0]` reroutes the message. */
    channels: [string];
  }

  /** The meta of a message that a source has published: `JSON.parse(request.params.meta)`. */
  interface SourceMeta {
    /** The source's name in sluice.yaml. */
    source: string;
    topic: string;
    key?: string;
    /** In place of `key`, if that is not UTF-8. */
    keyBase64?: string;
    /** Kafka's headers, or the user properties of MQTT 5. */
    headers: Record<string, string>;
    /** What the broker adds, such as `partition` and `offset`. */
    [detail: string]: unknown;
  }

  interface AfterRequest<Message = any> extends MessageRequest<Message> {
    /** The same on every attempt. It is null only for work that a release before format 2 left waiting. */
    timetoken: string;
    /** The first is 1. */
    attempt: number;
  }

  interface WindowEvent<Message = any, Key = any> extends Event {
    verb: 'window';
    /** Null for the messages that have no key. */
    key: Key;
    /** In Unix milliseconds. `end` is not included. */
    start: number;
    end: number;
    /** In the order they were published. */
    messages: Message[];
    /** A window that is too large for one run comes in parts, counted from 1. */
    part: number;
    last: boolean;
    attempt: number;
  }

  interface HttpRequest extends ClientEvent {
    verb: 'rest';
    method: string;
    /** What follows `/fn`, from its slash on. */
    path: string;
    /** With names in lower case. */
    headers: Record<string, string | undefined>;
    /** The body as text; `'{}'` if there is none. */
    body: string;
    json(): Promise<any>;
    text(): Promise<string>;
    formData(): Promise<FormData>;
    /** As they were sent, even if compressed. */
    bytes(): Promise<Uint8Array>;
    arrayBuffer(): Promise<ArrayBuffer>;
    /** Every value of a name in the query string. */
    queryAll(name: string): string[];
  }

  interface HttpResponse {
    status: number;
    /** What `send()` sends if it is given nothing. */
    body?: unknown;
    headers: Record<string, string | number | string[] | undefined>;
    /** Replies with text, with bytes, or with any other value as JSON. */
    send(body?: unknown, status?: number): Promise<{ body: unknown; status: number }>;
  }

  type MessageHandler<Message = any> = (request: MessageRequest<Message>) => unknown;
  type AfterHandler<Message = any> = (request: AfterRequest<Message>) => unknown;
  type WindowHandler<Message = any, Key = any> = (event: WindowEvent<Message, Key>) => unknown;
  type RequestHandler = (request: HttpRequest, response: HttpResponse) => unknown;
  type IntervalHandler = (event: Event) => unknown;

  interface ExecutionContext {
    waitUntil(work: Promise<unknown>): void;
    passThroughOnException(): void;
    props: any;
  }

  /** A request function in the form of a Worker. */
  interface Worker<Env = Record<string, string | undefined>> {
    fetch(request: Request, env: Env, ctx: ExecutionContext): Response | Promise<Response>;
  }

  /** Up to 100 keys. Pass `next` to get the page after it; on the last page it is null. */
  type KeyPage = Omit<string[], 'keys'> & { keys: string[]; next: string | null };

  interface Kvstore {
    get(key: string): Promise<any>;
    set(key: string, value: unknown, ttlMinutes?: number): Promise<null>;
    getItem(key: string): Promise<string | null>;
    setItem(key: string, value: string, ttlMinutes?: number): Promise<null>;
    removeItem(key: string): Promise<null>;
    getCounter(key: string): Promise<number>;
    /** `ttlMinutes` counts from the counter's creation. Without it, the counter never expires. */
    incrCounter(key: string, step?: number, ttlMinutes?: number): Promise<number>;
    removeCounter(key: string): Promise<null>;
    /** Stores `change(old)` atomically, and gives it. `change` may be called again. Null stands for no value. */
    update<Value = any>(key: string, change: (old: Value | null) => Value | null, ttlMinutes?: number): Promise<Value>;
    /** Gives whether it stored. */
    setIfAbsent(key: string, value: unknown, ttlMinutes?: number): Promise<boolean>;
    /** Pass `next` as `after` to get the following page; on the last it is null. */
    list(options?: { prefix?: string; after?: string | null; limit?: number }): Promise<{
      entries: { key: string; value: any }[];
      next: string | null;
    }>;
    getKeys(paginationKey?: string | null): Promise<KeyPage>;
    getCounterKeys(paginationKey?: string | null): Promise<KeyPage>;
  }

  type ScheduledMessage = {
    /** It replaces the message that waits under the same id. */
    id?: string;
    channel: string;
    message: unknown;
    meta?: unknown;
  } & ({ /** In milliseconds. */ delay: number; at?: never } | { at: Date | number | string; delay?: never });

  interface Scheduler {
    /** Gives the message's id. */
    publish(message: ScheduledMessage): Promise<string>;
    /** Gives whether a message was waiting. */
    cancel(id: string): Promise<boolean>;
  }

  interface PublishOptions {
    /** A repeat on the same channel within 24 hours gets the first timetoken, and runs and stores nothing. */
    idempotencyKey?: string;
    channel: string;
    message: unknown;
    meta?: unknown;
    storeInHistory?: boolean;
    /** Hours to keep the message in history; 0 for no expiry. */
    ttl?: number;
  }

  type Sent = [ok: 1, text: 'Sent', timetoken: string];

  /** `start` is left out and `end` is included. Given both, either may be the older. */
  type Bounds = { start?: string | number; end?: string | number };
  type Places = { channels?: string[]; channelGroups?: string[] };
  type Done = { error: false; operation: string; status: 200 };
  /** The REST body, which older functions read. */
  type PresenceBody<Payload> = { status: 200; message: 'OK'; payload: Payload; service: 'Presence' };

  interface HistoryPage {
    messages: { timetoken: string; entry: any; meta?: any }[];
    startTimeToken: string | 0;
    endTimeToken: string | 0;
  }

  type Fetched = { channel: string; timetoken: string; message: any; messageType: null; uuid?: string; meta?: any };

  interface HereNow extends PresenceBody<{ channels: any; total_channels: number; total_occupancy: number }> {
    totalChannels: number;
    totalOccupancy: number;
    channels: Record<string, { name: string; occupancy: number; occupants: { uuid: string; state: any }[] }>;
  }

  type Permissions = Partial<Record<'read' | 'write' | 'manage' | 'delete' | 'get' | 'update' | 'join', boolean>>;
  type Scope = Partial<Record<'channels' | 'groups' | 'uuids', Record<string, Permissions>>>;

  interface TokenTerms {
    /** Minutes, up to 43,200. */
    ttl: number;
    resources?: Scope;
    /** By regular expressions, each of which must match a whole name. */
    patterns?: Scope;
    authorized_uuid?: string;
    meta?: Record<string, string | number | boolean>;
  }

  interface Pubnub {
    publish(options: PublishOptions): Promise<Sent>;
    /** Reaches functions, but neither subscribers nor history. */
    fire(options: PublishOptions): Promise<Sent>;
    signal(options: { channel: string; message: unknown }): Promise<Sent>;
    /** The present as a timetoken, to the millisecond. */
    time(): Promise<number>;
    history(
      options: Bounds & { channel: string; count?: number; reverse?: boolean; includeMeta?: boolean },
    ): Promise<HistoryPage>;
    fetchMessages(
      options: Bounds & { channels: string[]; count?: number; includeMeta?: boolean; includeUUID?: boolean },
    ): Promise<{ channels: Record<string, Fetched[]> }>;
    messageCounts(options: {
      channels: string[];
      channelTimetokens: string[];
    }): Promise<{ channels: Record<string, number> }>;
    deleteMessages(options: Bounds & { channel: string }): Promise<Done>;
    hereNow(options?: Places & { includeUUIDs?: boolean; includeState?: boolean }): Promise<HereNow>;
    whereNow(options: { uuid: string }): Promise<PresenceBody<{ channels: string[] }> & { channels: string[] }>;
    getState(options: Places & { uuid: string }): Promise<PresenceBody<any> & { channels: Record<string, any> }>;
    setState(options: Places & { uuid: string; state: object }): Promise<PresenceBody<any> & { state: any }>;
    grant(
      options: Places & Permissions & { authKeys?: string[]; ttl?: number },
    ): Promise<{ status: 200; message: 'Success' }>;
    grantToken(terms: TokenTerms): Promise<string>;
    /** Does not check the signature. */
    parseToken(token: string): TokenTerms & { version: number; timestamp: number; signature: Uint8Array };
    channelGroups: {
      addChannels(options: { channelGroup: string; channels: string[] }): Promise<Done>;
      removeChannels(options: { channelGroup: string; channels: string[] }): Promise<Done>;
      deleteGroup(options: { channelGroup: string }): Promise<Done>;
      listChannels(options: { channelGroup: string }): Promise<Done & { channels: string[] }>;
      listGroups(): Promise<Done & { groups: string[] }>;
    };
  }

  interface JsonPathOptions {
    path?: string | string[];
    json?: unknown;
    resultType?: 'value' | 'path' | 'pointer' | 'parent' | 'parentProperty' | 'all';
    wrap?: boolean;
    flatten?: boolean;
    /** Variables that filters can read. */
    sandbox?: Record<string, unknown>;
    callback?: (result: any, type: 'value' | 'property', match: any) => void;
    ignoreEvalErrors?: boolean;
  }

  interface Jsonpath {
    JSONPath: {
      (options: JsonPathOptions & { wrap: false }): any;
      (options: JsonPathOptions): any[];
      (path: string | string[], json: unknown, callback?: JsonPathOptions['callback']): any[];
      (options: JsonPathOptions, path: string | string[], json: unknown, callback?: JsonPathOptions['callback']): any;
      toPathArray(path: string): string[];
      toPathString(path: string[]): string;
      toPointer(path: string[]): string;
    };
    query(json: unknown, path: string, count?: number): any[];
    paths(json: unknown, path: string, count?: number): (string | number)[][];
    nodes(json: unknown, path: string, count?: number): { path: (string | number)[]; value: any }[];
    /** The first match; with a third argument, sets it. */
    value(json: unknown, path: string, replacement?: unknown): any;
    apply(json: unknown, path: string, change: (value: any) => unknown): { path: (string | number)[]; value: any }[];
    /** Renders a kubectl template. */
    template(json: unknown, text: string): string;
    rfc9535: {
      query(json: unknown, path: string): any[];
      paths(json: unknown, path: string): string[];
      nodes(json: unknown, path: string): { path: string; value: any }[];
      compile(path: string): {
        query(json: unknown): any[];
        paths(json: unknown): string[];
        nodes(json: unknown): { path: string; value: any }[];
      };
    };
  }

  /** A typed reader throws unless the value fits, or is missing or null and a fallback is given. */
  interface JsonReader {
    readonly path: string;
    get(...steps: (string | number)[]): JsonReader;
    exists(): boolean;
    isNull(): boolean;
    value(fallback?: unknown): any;
    string<F = never>(fallback?: F): string | F;
    number<F = never>(fallback?: F): number | F;
    integer<F = never>(fallback?: F): number | F;
    boolean<F = never>(fallback?: F): boolean | F;
    array<F = never>(fallback?: F): any[] | F;
    object<F = never>(fallback?: F): Record<string, any> | F;
    items(): JsonReader[];
    keys(): string[];
  }

  interface Json {
    validate(
      schema: object | boolean,
      value: unknown,
    ): { valid: boolean; errors: { pointer: string; message: string }[] };
    coerce(schema: object, value: unknown): any;
    parse(text: string | Uint8Array): any;
    equal(a: unknown, b: unknown): boolean;
    hash(value: unknown): string;
    seal<T>(value: T): Readonly<T>;
    reader(value: unknown): JsonReader;
  }

  interface XhrOptions {
    method?: string;
    headers?: Record<string, string | number | string[] | undefined> | Headers;
    /** Text and bytes are sent as they are, URLSearchParams as a form, and anything else as JSON. */
    body?: unknown;
    /** In milliseconds; 8,000 unless given. */
    timeout?: number;
    encoding?: 'utf8' | 'latin1' | 'utf16le' | 'base64' | 'hex';
    redirect?: 'follow' | 'manual' | 'error';
  }

  interface XhrResponse {
    status: number;
    statusText: string;
    ok: boolean;
    /** After any redirects. */
    url: string;
    /** With names in lower case. */
    headers: Record<string, string | undefined> & Pick<Headers, 'get' | 'has'>;
    body: string;
    $buffer: { data: Uint8Array };
    json(): Promise<any>;
    text(): Promise<string>;
    arrayBuffer(): Promise<ArrayBuffer>;
  }

  interface Xhr {
    /** Fulfils whatever the status. */
    fetch(url: string | { href: string }, options?: XhrOptions): Promise<XhrResponse>;
  }

  interface Vault {
    /** Null if there is no such secret. */
    get(name: string): Promise<string | null>;
  }

  type Console = Record<'log' | 'info' | 'debug' | 'trace' | 'warn' | 'error', (...values: unknown[]) => void> & {
    dir(value: unknown): void;
    table(value: unknown): void;
    assert(condition: unknown, ...values: unknown[]): void;
    time(label?: string): void;
    timeEnd(label?: string): void;
  };

  type Encoding =
    | 'utf8'
    | 'utf-8'
    | 'hex'
    | 'base64'
    | 'base64url'
    | 'latin1'
    | 'binary'
    | 'ascii'
    | 'utf16le'
    | 'utf-16le'
    | 'ucs2'
    | 'ucs-2';
  type Data = string | ArrayBuffer | ArrayBufferView;
  /** PEM text, or a JWK. */
  type Key = Data | Record<string, unknown>;

  interface Crypto {
    ALGORITHM: Record<`HMAC_SHA${1 | 256 | 512}` | `ECDSA_P256_SHA${1 | 256 | 512}` | 'ED25519', string>;
    /** By default the key is read as Base64, and the result is URL-safe Base64 with padding. */
    hmac(
      key: Data,
      message: Data,
      algorithm: string,
      options?: { keyEncoding?: Encoding; encoding?: Encoding },
    ): Promise<string>;
    sha1(message: Data, options?: { encoding?: Encoding }): Promise<string>;
    sha256(message: Data, options?: { encoding?: Encoding }): Promise<string>;
    sha512(message: Data, options?: { encoding?: Encoding }): Promise<string>;
    sign(key: Key, message: Data, algorithm: string, options?: { encoding?: Encoding }): Promise<string>;
    verify(
      signature: Data,
      key: Key,
      message: Data,
      algorithm: string,
      options?: { encoding?: Encoding },
    ): Promise<boolean>;
  }

  interface JwtSignOptions {
    algorithm?: `${'HS' | 'RS' | 'PS' | 'ES'}${256 | 384 | 512}`;
    expiresIn?: number | string;
    notBefore?: number | string;
    audience?: string | string[];
    issuer?: string;
    subject?: string;
    jwtid?: string;
    keyid?: string;
    header?: object;
    noTimestamp?: boolean;
    allowInsecureKeySizes?: boolean;
  }

  interface JwtVerifyOptions {
    algorithms?: string[];
    audience?: string | RegExp | (string | RegExp)[];
    issuer?: string | string[];
    subject?: string;
    jwtid?: string;
    nonce?: string;
    maxAge?: number | string;
    clockTolerance?: number;
    clockTimestamp?: number;
    ignoreExpiration?: boolean;
    ignoreNotBefore?: boolean;
    complete?: boolean;
  }

  type Callback<T> = (error: Error | null, result?: T) => void;

  interface Jwt {
    sign(payload: object | string, key: Key, options?: JwtSignOptions): string;
    sign(payload: object | string, key: Key, options: JwtSignOptions, callback: Callback<string>): void;
    verify(token: string, key: Key, options?: JwtVerifyOptions | Callback<any>): any;
    verify(
      token: string,
      key: Key | ((header: any, found: Callback<Key>) => void),
      options: JwtVerifyOptions,
      callback: Callback<any>,
    ): any;
    decode(token: string, options?: { complete?: boolean }): any;
    JsonWebTokenError: new (message: string) => Error;
    TokenExpiredError: new (message: string) => Error & { expiredAt?: Date };
    NotBeforeError: new (message: string) => Error & { date: Date };
  }

  type NamedUuid = ((name: Data, namespace: string) => string) & { DNS: string; URL: string };

  interface Uuid {
    v3: NamedUuid;
    v4(): string;
    v5: NamedUuid;
    v7(): string;
    validate(text: unknown): boolean;
    version(uuid: string): number;
    NIL: string;
    MAX: string;
  }

  interface Utils {
    /** From `min` up to, but not including, `max`. */
    randomInt(min: number, max: number): number;
    isNumeric(value: unknown): boolean;
  }

  interface AdvancedMath {
    /** In miles. */
    getDistance(lat1: number, lon1: number, lat2: number, lon2: number): number;
    deg2rad(degrees: number): number;
  }

  interface Auth {
    basic(user: string, password?: string): string;
  }

  type Base64 = Record<'btoa' | 'atob' | 'encodeString' | 'decodeString', (text: string) => string>;

  interface QueryString {
    stringify(object: object): string;
    parse(text: string, defaults?: object): Record<string, any>;
  }

  type Unsigned = 'UInt' | 'Uint';
  type NumberField = `${'Int' | Unsigned}8` | `${`${'Int' | Unsigned}${16 | 32}` | 'Float' | 'Double'}${'LE' | 'BE'}`;
  type SizedField = `${'Int' | Unsigned}${'LE' | 'BE'}`;
  type BigField = `Big${'Int' | Unsigned}64${'LE' | 'BE'}`;
  type Search<T> = (value: string | number | Uint8Array, offset?: number | Encoding, encoding?: Encoding) => T;

  interface BufferMethods {
    toString(encoding?: Encoding, start?: number, end?: number): string;
    toJSON(): { type: 'Buffer'; data: number[] };
    slice(start?: number, end?: number): Buffer;
    subarray(start?: number, end?: number): Buffer;
    equals(other: Uint8Array): boolean;
    compare(other: Uint8Array, otherStart?: number, otherEnd?: number, start?: number, end?: number): number;
    copy(target: Uint8Array, targetStart?: number, start?: number, end?: number): number;
    write(text: string, offset?: number | Encoding, length?: number | Encoding, encoding?: Encoding): number;
    fill(
      value: string | number | Uint8Array,
      start?: number | Encoding,
      end?: number | Encoding,
      encoding?: Encoding,
    ): Buffer;
    indexOf: Search<number>;
    lastIndexOf: Search<number>;
    includes: Search<boolean>;
    swap16(): Buffer;
    swap32(): Buffer;
    swap64(): Buffer;
  }

  type Buffer = BufferMethods &
    Uint8Array<ArrayBuffer> &
    Record<`read${NumberField}`, (offset?: number) => number> &
    Record<`write${NumberField}`, (value: number, offset?: number) => number> &
    Record<`read${SizedField}`, (offset: number, byteLength: number) => number> &
    Record<`write${SizedField}`, (value: number, offset: number, byteLength: number) => number> &
    Record<`read${BigField}`, (offset?: number) => bigint> &
    Record<`write${BigField}`, (value: bigint, offset?: number) => number>;

  type Bytes = ArrayBuffer | ArrayBufferView;

  interface NodeBuffer {
    Buffer: typeof Buffer;
    atob: typeof atob;
    btoa: typeof btoa;
    isUtf8(input: Bytes): boolean;
    isAscii(input: Bytes): boolean;
    transcode(source: Uint8Array, from: Encoding, to: Encoding): Buffer;
    constants: { MAX_LENGTH: number; MAX_STRING_LENGTH: number };
    kMaxLength: number;
    kStringMaxLength: number;
  }

  interface Hmac {
    update(data: string | ArrayBufferView, encoding?: Encoding): this;
    digest(): Buffer;
    digest(encoding: Encoding): string;
  }

  interface Hash extends Hmac {
    copy(): Hash;
  }

  interface NodeCrypto {
    createHash(algorithm: string): Hash;
    createHmac(algorithm: string, key: Data): Hmac;
    hash(algorithm: string, data: string | ArrayBufferView, encoding?: Encoding): string;
    hash(algorithm: string, data: string | ArrayBufferView, encoding: 'buffer'): Buffer;
    getHashes(): string[];
    pbkdf2Sync(password: Data, salt: Data, iterations: number, length: number, digest: string): Buffer;
    pbkdf2(
      password: Data,
      salt: Data,
      iterations: number,
      length: number,
      digest: string,
      done: Callback<Buffer>,
    ): void;
    hkdfSync(digest: string, key: Data, salt: Data, info: Data, length: number): ArrayBuffer;
    hkdf(digest: string, key: Data, salt: Data, info: Data, length: number, done: Callback<ArrayBuffer>): void;
    randomBytes(size: number): Buffer;
    randomBytes(size: number, done: Callback<Buffer>): void;
    randomFillSync<T extends Bytes>(target: T, offset?: number, size?: number): T;
    randomFill<T extends Bytes>(target: T, ...rest: [...number[], Callback<T>]): void;
    /** From `min`, or else 0, up to but without `max`. */
    randomInt(...range: [max: number] | [min: number, max: number]): number;
    randomUUID(): string;
    getRandomValues<T extends ArrayBufferView>(array: T): T;
    /** Throws if the lengths differ. */
    timingSafeEqual(a: Bytes, b: Bytes): boolean;
    webcrypto: typeof crypto;
    subtle: SubtleCrypto;
  }

  /** An algorithm of Web Crypto: its name, or that with the parameters that the operation needs. */
  type Algorithm =
    | string
    | {
        name: string;
        hash?: string | { name: string };
        length?: number;
        namedCurve?: string;
        modulusLength?: number;
        publicExponent?: Uint8Array;
        saltLength?: number;
        label?: Bytes;
        iv?: Bytes;
        counter?: Bytes;
        additionalData?: Bytes;
        tagLength?: number;
        salt?: Bytes;
        info?: Bytes;
        iterations?: number;
        public?: CryptoKey;
      };
  type PairAlgorithm =
    | 'Ed25519'
    | 'X25519'
    | (Algorithm & ({ name: 'Ed25519' | 'X25519' } | { namedCurve: string } | { modulusLength: number }));

  /** Add to this interface to describe a module of your own. */
  interface Modules {
    advanced_math: AdvancedMath;
    'codec/auth': Auth;
    'codec/base64': Base64;
    'codec/query_string': QueryString;
    crypto: Crypto;
    'node:buffer': NodeBuffer;
    'node:crypto': NodeCrypto;
    jwt: Jwt;
    utils: Utils;
    uuid: Uuid;
    promise: PromiseConstructor;
    console: Console;
    json: Json;
    jsonpath: Jsonpath;
    kvstore: Kvstore;
    pubnub: Pubnub;
    scheduler: Scheduler;
    vault: Vault;
    xhr: Xhr;
  }
}

declare const console: Sluice.Console;
declare const process: {
  /** The `vars` of sluice.yaml. */
  env: Record<string, string | undefined>;
  nextTick<A extends unknown[]>(callback: (...args: A) => void, ...args: A): void;
};
declare module 'node:process' {
  const itself: typeof process;
  export = itself;
}
declare const __filename: string;
declare const __dirname: string;
declare function setTimeout<A extends unknown[]>(callback: (...args: A) => void, ms?: number, ...args: A): number;
declare function setInterval<A extends unknown[]>(callback: (...args: A) => void, ms?: number, ...args: A): number;
declare function clearTimeout(id: number | undefined): void;
declare function clearInterval(id: number | undefined): void;
declare function queueMicrotask(callback: () => void): void;
declare function setImmediate<A extends unknown[]>(callback: (...args: A) => void, ...args: A): number;
declare function clearImmediate(id: number | undefined): void;
declare function structuredClone<T>(value: T, options?: { transfer?: object[] }): T;
declare function atob(base64: string): string;
declare function btoa(latin1: string): string;
type Buffer = Sluice.Buffer;
declare const Buffer: {
  readonly prototype: Buffer;
  new (value: string | ArrayLike<number> | ArrayBuffer, encoding?: Sluice.Encoding): Buffer;
  from(value: string | ArrayLike<number> | ArrayBuffer, encoding?: Sluice.Encoding): Buffer;
  from(memory: ArrayBufferLike, offset?: number, length?: number): Buffer;
  of(...bytes: number[]): Buffer;
  copyBytesFrom(view: ArrayBufferView, offset?: number, length?: number): Buffer;
  alloc(size: number, fill?: number | string | Uint8Array, encoding?: Sluice.Encoding): Buffer;
  allocUnsafe(size: number): Buffer;
  allocUnsafeSlow(size: number): Buffer;
  concat(list: readonly Uint8Array[], length?: number): Buffer;
  byteLength(value: Sluice.Data, encoding?: Sluice.Encoding): number;
  compare(a: Uint8Array, b: Uint8Array): number;
  isBuffer(value: unknown): value is Buffer;
  isEncoding(name: string): name is Sluice.Encoding;
};

type KeyUsage = 'encrypt' | 'decrypt' | 'sign' | 'verify' | 'deriveKey' | 'deriveBits' | 'wrapKey' | 'unwrapKey';
type KeyFormat = 'raw' | 'spki' | 'pkcs8' | 'jwk';
interface JsonWebKey extends Partial<
  Record<'kty' | 'alg' | 'use' | 'crv' | 'k' | 'x' | 'y' | 'n' | 'e' | 'd' | 'p' | 'q' | 'dp' | 'dq' | 'qi', string>
> {
  key_ops?: string[];
  ext?: boolean;
}
interface CryptoKeyPair {
  publicKey: CryptoKey;
  privateKey: CryptoKey;
}
declare class CryptoKey {
  private constructor();
  readonly type: 'secret' | 'public' | 'private';
  readonly extractable: boolean;
  readonly algorithm: Exclude<Sluice.Algorithm, string>;
  readonly usages: KeyUsage[];
}
declare class SubtleCrypto {
  private constructor();
  digest(algorithm: Sluice.Algorithm, data: Sluice.Bytes): Promise<ArrayBuffer>;
  encrypt(algorithm: Sluice.Algorithm, key: CryptoKey, data: Sluice.Bytes): Promise<ArrayBuffer>;
  decrypt(algorithm: Sluice.Algorithm, key: CryptoKey, data: Sluice.Bytes): Promise<ArrayBuffer>;
  sign(algorithm: Sluice.Algorithm, key: CryptoKey, data: Sluice.Bytes): Promise<ArrayBuffer>;
  verify(algorithm: Sluice.Algorithm, key: CryptoKey, signature: Sluice.Bytes, data: Sluice.Bytes): Promise<boolean>;
  generateKey(algorithm: Sluice.PairAlgorithm, extractable: boolean, usages: KeyUsage[]): Promise<CryptoKeyPair>;
  generateKey(algorithm: Sluice.Algorithm, extractable: boolean, usages: KeyUsage[]): Promise<CryptoKey>;
  importKey(
    format: KeyFormat,
    keyData: Sluice.Bytes | JsonWebKey,
    algorithm: Sluice.Algorithm,
    extractable: boolean,
    usages: KeyUsage[],
  ): Promise<CryptoKey>;
  exportKey(format: 'jwk', key: CryptoKey): Promise<JsonWebKey>;
  exportKey(format: Exclude<KeyFormat, 'jwk'>, key: CryptoKey): Promise<ArrayBuffer>;
  deriveBits(algorithm: Sluice.Algorithm, baseKey: CryptoKey, length?: number | null): Promise<ArrayBuffer>;
  deriveKey(
    algorithm: Sluice.Algorithm,
    baseKey: CryptoKey,
    derivedKeyType: Sluice.Algorithm,
    extractable: boolean,
    usages: KeyUsage[],
  ): Promise<CryptoKey>;
  wrapKey(format: KeyFormat, key: CryptoKey, wrappingKey: CryptoKey, algorithm: Sluice.Algorithm): Promise<ArrayBuffer>;
  unwrapKey(
    format: KeyFormat,
    wrappedKey: Sluice.Bytes,
    unwrappingKey: CryptoKey,
    algorithm: Sluice.Algorithm,
    keyAlgorithm: Sluice.Algorithm,
    extractable: boolean,
    usages: KeyUsage[],
  ): Promise<CryptoKey>;
}
declare class Crypto {
  private constructor();
  readonly subtle: SubtleCrypto;
  getRandomValues<T extends ArrayBufferView>(array: T): T;
  randomUUID(): string;
}
/** Web Crypto. `require('crypto')` is another thing: PubNub's module. */
declare const crypto: Crypto;

declare class TextEncoder {
  readonly encoding: 'utf-8';
  encode(text?: string): Uint8Array<ArrayBuffer>;
  encodeInto(text: string, target: Uint8Array): { read: number; written: number };
}
declare class TextDecoder {
  constructor(label?: string, options?: { fatal?: boolean; ignoreBOM?: boolean });
  readonly encoding: string;
  readonly fatal: boolean;
  readonly ignoreBOM: boolean;
  decode(input?: ArrayBuffer | ArrayBufferView, options?: { stream?: boolean }): string;
}
declare class URLSearchParams {
  constructor(init?: string | Record<string, unknown> | Iterable<[string, unknown]>);
  readonly size: number;
  get(name: string): string | null;
  getAll(name: string): string[];
  has(name: string, value?: string): boolean;
  append(name: string, value: unknown): void;
  set(name: string, value: unknown): void;
  delete(name: string, value?: string): void;
  sort(): void;
  forEach(callback: (value: string, name: string) => void): void;
  keys(): Iterable<string>;
  values(): Iterable<string>;
  entries(): Iterable<[string, string]>;
  [Symbol.iterator](): Iterator<[string, string]>;
}
type URLPatternComponent = 'protocol' | 'username' | 'password' | 'hostname' | 'port' | 'pathname' | 'search' | 'hash';
type URLPatternInput = string | Partial<Record<URLPatternComponent | 'baseURL', string>>;
type URLPatternResult = { inputs: URLPatternInput[] } & Record<
  URLPatternComponent,
  { input: string; groups: Record<string, string | undefined> }
>;

interface URLPattern extends Readonly<Record<URLPatternComponent, string>> {
  readonly hasRegExpGroups: boolean;
  test(input?: URLPatternInput, base?: string): boolean;
  exec(input?: URLPatternInput, base?: string): URLPatternResult | null;
}
declare const URLPattern: {
  new (pattern?: URLPatternInput, options?: { ignoreCase?: boolean }): URLPattern;
  new (pattern: string, base: string, options?: { ignoreCase?: boolean }): URLPattern;
};

declare class URL {
  constructor(url: string | URL, base?: string | URL);
  static canParse(url: string, base?: string): boolean;
  static parse(url: string, base?: string): URL | null;
  readonly origin: string;
  readonly searchParams: URLSearchParams;
  href: string;
  protocol: string;
  username: string;
  password: string;
  host: string;
  hostname: string;
  port: string;
  pathname: string;
  search: string;
  hash: string;
}
declare function require<Name extends keyof Sluice.Modules>(name: Name): Sluice.Modules[Name];
declare function require(fileOrPackage: string): any;

declare module 'console' {
  const members: Sluice.Console;
  export = members;
}
declare module 'json' {
  const members: Sluice.Json;
  export = members;
}
declare module 'jsonpath' {
  const members: Sluice.Jsonpath;
  export = members;
}
declare module 'kvstore' {
  const members: Sluice.Kvstore;
  export = members;
}
declare module 'pubnub' {
  const members: Sluice.Pubnub;
  export = members;
}
declare module 'scheduler' {
  const members: Sluice.Scheduler;
  export = members;
}
declare module 'vault' {
  const members: Sluice.Vault;
  export = members;
}
declare module 'xhr' {
  const members: Sluice.Xhr;
  export = members;
}

declare function fetch(input: string | { href: string } | Request, init?: RequestInit): Promise<Response>;

type HeadersInit = Record<string, string> | Iterable<[string, string]>;
type BodyInit =
  | string
  | ArrayBuffer
  | ArrayBufferView
  | Iterable<[string, string]>
  | Blob
  | FormData
  | AsyncIterable<Uint8Array>
  | null;

interface RequestInit {
  method?: string;
  headers?: HeadersInit;
  body?: BodyInit;
  redirect?: 'follow' | 'manual' | 'error';
  signal?: AbortSignal | null;
  duplex?: 'half';
}

interface ResponseInit {
  status?: number;
  statusText?: string;
  headers?: HeadersInit;
}

declare class Headers {
  constructor(init?: HeadersInit);
  append(name: string, value: string): void;
  set(name: string, value: string): void;
  get(name: string): string | null;
  getSetCookie(): string[];
  has(name: string): boolean;
  delete(name: string): void;
  entries(): IterableIterator<[string, string]>;
  keys(): IterableIterator<string>;
  values(): IterableIterator<string>;
  forEach(visit: (value: string, name: string, headers: Headers) => void): void;
  [Symbol.iterator](): IterableIterator<[string, string]>;
}

interface Body {
  readonly url: string;
  readonly headers: Headers;
  readonly body: ReadableStream<Uint8Array> | null;
  readonly bodyUsed: boolean;
  blob(): Promise<Blob>;
  formData(): Promise<FormData>;
  text(): Promise<string>;
  json(): Promise<any>;
  bytes(): Promise<Uint8Array>;
  arrayBuffer(): Promise<ArrayBuffer>;
  clone(): this;
}

interface Request extends Body {
  readonly method: string;
  readonly redirect: 'follow' | 'manual' | 'error';
  readonly signal: AbortSignal;
}
declare const Request: new (input: string | { href: string } | Request, init?: RequestInit) => Request;

interface Response extends Body {
  readonly status: number;
  readonly statusText: string;
  readonly ok: boolean;
  readonly redirected: boolean;
  readonly type: 'basic' | 'default' | 'error';
}
declare const Response: {
  error(): Response;
  new (body?: BodyInit, init?: ResponseInit): Response;
  json(value: unknown, init?: ResponseInit): Response;
  redirect(url: string, status?: number): Response;
};

declare class Blob {
  constructor(
    parts?: Iterable<string | ArrayBuffer | ArrayBufferView | Blob>,
    options?: { type?: string; endings?: 'transparent' | 'native' },
  );
  readonly size: number;
  readonly type: string;
  slice(start?: number, end?: number, type?: string): Blob;
  stream(): ReadableStream<Uint8Array>;
  text(): Promise<string>;
  bytes(): Promise<Uint8Array>;
  arrayBuffer(): Promise<ArrayBuffer>;
}

declare class File extends Blob {
  constructor(
    parts: ConstructorParameters<typeof Blob>[0],
    name: string,
    options?: { type?: string; lastModified?: number },
  );
  readonly name: string;
  readonly lastModified: number;
}

declare class FormData {
  append(name: string, value: string | Blob, fileName?: string): void;
  set(name: string, value: string | Blob, fileName?: string): void;
  get(name: string): string | File | null;
  getAll(name: string): (string | File)[];
  has(name: string): boolean;
  delete(name: string): void;
  entries(): IterableIterator<[string, string | File]>;
  keys(): IterableIterator<string>;
  values(): IterableIterator<string | File>;
  forEach(visit: (value: string | File, name: string, form: FormData) => void): void;
  [Symbol.iterator](): IterableIterator<[string, string | File]>;
}

type QueuingStrategy<T = any> = { highWaterMark?: number; size?(chunk: T): number };
type StreamPipeOptions = {
  preventClose?: boolean;
  preventAbort?: boolean;
  preventCancel?: boolean;
  signal?: AbortSignal;
};
type ReadableStreamReadResult<T> = { done: false; value: T } | { done: true; value?: undefined };

declare class CountQueuingStrategy {
  constructor(options: { highWaterMark: number });
  readonly highWaterMark: number;
  size(): 1;
}

declare class ByteLengthQueuingStrategy {
  constructor(options: { highWaterMark: number });
  readonly highWaterMark: number;
  size(chunk: ArrayBufferView): number;
}

declare class ReadableStream<R = any> {
  constructor(
    source?: UnderlyingSource<ReadableStreamDefaultController<R>> & { type?: undefined },
    strategy?: QueuingStrategy<R>,
  );
  constructor(
    source: UnderlyingSource<ReadableByteStreamController> & { type: 'bytes'; autoAllocateChunkSize?: number },
    strategy?: { highWaterMark?: number },
  );
  static from<R>(chunks: Iterable<R> | AsyncIterable<R>): ReadableStream<R>;
  readonly locked: boolean;
  cancel(reason?: unknown): Promise<void>;
  getReader(): ReadableStreamDefaultReader<R>;
  getReader(options: { mode: 'byob' }): ReadableStreamBYOBReader;
  pipeThrough<T>(
    pair: { writable: WritableStream<R>; readable: ReadableStream<T> },
    options?: StreamPipeOptions,
  ): ReadableStream<T>;
  pipeTo(target: WritableStream<R>, options?: StreamPipeOptions): Promise<void>;
  tee(): [ReadableStream<R>, ReadableStream<R>];
  values(options?: { preventCancel?: boolean }): AsyncIterableIterator<R>;
  [Symbol.asyncIterator](): AsyncIterableIterator<R>;
}

interface UnderlyingSource<Controller = ReadableStreamDefaultController> {
  start?(controller: Controller): unknown;
  pull?(controller: Controller): unknown;
  cancel?(reason: any): unknown;
}

declare class ReadableStreamDefaultController<R = any> {
  readonly desiredSize: number | null;
  enqueue(chunk: R): void;
  close(): void;
  error(reason?: unknown): void;
}

declare class ReadableByteStreamController extends ReadableStreamDefaultController<ArrayBufferView> {
  readonly byobRequest: ReadableStreamBYOBRequest | null;
}

declare class ReadableStreamBYOBRequest {
  readonly view: Uint8Array | null;
  respond(bytesWritten: number): void;
  respondWithNewView(view: ArrayBufferView): void;
}

declare class ReadableStreamDefaultReader<R = any> {
  constructor(stream: ReadableStream<R>);
  readonly closed: Promise<void>;
  read(): Promise<ReadableStreamReadResult<R>>;
  cancel(reason?: unknown): Promise<void>;
  releaseLock(): void;
}

declare class ReadableStreamBYOBReader {
  constructor(stream: ReadableStream<Uint8Array>);
  readonly closed: Promise<void>;
  read<V extends ArrayBufferView>(
    view: V,
    options?: { min?: number },
  ): Promise<{ done: boolean; value: V | undefined }>;
  cancel(reason?: unknown): Promise<void>;
  releaseLock(): void;
}

declare class WritableStream<W = any> {
  constructor(
    sink?: {
      start?(controller: WritableStreamDefaultController): unknown;
      write?(chunk: W, controller: WritableStreamDefaultController): unknown;
      close?(): unknown;
      abort?(reason: any): unknown;
    },
    strategy?: QueuingStrategy<W>,
  );
  readonly locked: boolean;
  getWriter(): WritableStreamDefaultWriter<W>;
  close(): Promise<void>;
  abort(reason?: unknown): Promise<void>;
}

declare class WritableStreamDefaultController {
  readonly signal: AbortSignal;
  error(reason?: unknown): void;
}

declare class WritableStreamDefaultWriter<W = any> {
  constructor(stream: WritableStream<W>);
  readonly closed: Promise<void>;
  readonly ready: Promise<void>;
  readonly desiredSize: number | null;
  write(chunk: W): Promise<void>;
  close(): Promise<void>;
  abort(reason?: unknown): Promise<void>;
  releaseLock(): void;
}

declare class TransformStream<I = any, O = any> {
  constructor(
    transformer?: {
      start?(controller: TransformStreamDefaultController<O>): unknown;
      transform?(chunk: I, controller: TransformStreamDefaultController<O>): unknown;
      flush?(controller: TransformStreamDefaultController<O>): unknown;
      cancel?(reason: any): unknown;
    },
    writableStrategy?: QueuingStrategy<I>,
    readableStrategy?: QueuingStrategy<O>,
  );
  readonly writable: WritableStream<I>;
  readonly readable: ReadableStream<O>;
}

declare class TransformStreamDefaultController<O = any> {
  readonly desiredSize: number | null;
  enqueue(chunk: O): void;
  error(reason?: unknown): void;
  terminate(): void;
}

declare class TextEncoderStream extends TransformStream<string, Uint8Array> {
  constructor();
  readonly encoding: 'utf-8';
}

declare class TextDecoderStream extends TransformStream<ArrayBuffer | ArrayBufferView, string> {
  constructor(label?: string, options?: { fatal?: boolean; ignoreBOM?: boolean });
  readonly encoding: string;
}

declare class CompressionStream extends TransformStream<ArrayBuffer | ArrayBufferView, Uint8Array> {
  constructor(format: 'gzip' | 'deflate' | 'deflate-raw');
}

declare class DecompressionStream extends CompressionStream {}

declare class DOMException extends Error {
  constructor(message?: string, name?: string);
  readonly code: number;
}

type EventInit = { bubbles?: boolean; cancelable?: boolean; composed?: boolean };
type EventListener = ((event: any) => unknown) | { handleEvent(event: any): unknown };

declare class Event {
  constructor(type: string, options?: EventInit);
  readonly type: string;
  readonly target: EventTarget | null;
  readonly currentTarget: EventTarget | null;
  readonly bubbles: boolean;
  readonly cancelable: boolean;
  readonly defaultPrevented: boolean;
  readonly isTrusted: boolean;
  readonly timeStamp: number;
  preventDefault(): void;
  stopPropagation(): void;
  stopImmediatePropagation(): void;
}

declare class CustomEvent<T = any> extends Event {
  constructor(type: string, options?: EventInit & { detail?: T });
  readonly detail: T;
}

declare class ErrorEvent extends Event {
  constructor(type: string, options?: Partial<ErrorEvent>);
  readonly message: string;
  readonly filename: string;
  readonly lineno: number;
  readonly colno: number;
  readonly error: any;
}

declare class MessageEvent<T = any> extends Event {
  constructor(type: string, options?: Partial<MessageEvent<T>>);
  readonly data: T;
  readonly origin: string;
  readonly lastEventId: string;
  readonly ports: readonly MessagePort[];
}

declare class PromiseRejectionEvent extends Event {
  constructor(type: string, options: EventInit & { promise: Promise<unknown>; reason?: unknown });
  readonly promise: Promise<unknown>;
  readonly reason: any;
}

declare class EventTarget {
  addEventListener(
    type: string,
    listener: EventListener | null,
    options?: boolean | { capture?: boolean; once?: boolean; passive?: boolean; signal?: AbortSignal },
  ): void;
  removeEventListener(type: string, listener: EventListener | null, options?: boolean | { capture?: boolean }): void;
  dispatchEvent(event: Event): boolean;
}

declare class MessagePort extends EventTarget {
  onmessage: ((event: MessageEvent) => unknown) | null;
  postMessage(message: unknown, transfer?: object[] | { transfer?: object[] }): void;
  start(): void;
  close(): void;
}

declare class MessageChannel {
  readonly port1: MessagePort;
  readonly port2: MessagePort;
}

type PerformanceEntry = { name: string; entryType: string; startTime: number; duration: number; detail: any };

declare class Performance extends EventTarget {
  readonly timeOrigin: number;
  now(): number;
  mark(name: string, options?: { startTime?: number; detail?: unknown }): PerformanceEntry;
  measure(
    name: string,
    start?: string | { start?: string | number; end?: string | number; duration?: number; detail?: unknown },
    end?: string,
  ): PerformanceEntry;
  getEntries(): PerformanceEntry[];
  getEntriesByType(type: string): PerformanceEntry[];
  getEntriesByName(name: string, type?: string): PerformanceEntry[];
  clearMarks(name?: string): void;
  clearMeasures(name?: string): void;
}

declare const performance: Performance;
declare const navigator: {
  userAgent: string;
  language: string;
  languages: string[];
  platform: string;
  hardwareConcurrency: number;
};
declare const self: typeof globalThis;
declare const global: typeof globalThis;
declare function reportError(error: unknown): void;

declare class AbortSignal extends EventTarget {
  static abort(reason?: unknown): AbortSignal;
  static any(signals: Iterable<AbortSignal>): AbortSignal;
  static timeout(milliseconds: number): AbortSignal;
  readonly aborted: boolean;
  readonly reason: unknown;
  onabort: ((event: Event) => unknown) | null;
  throwIfAborted(): void;
}

declare class AbortController {
  readonly signal: AbortSignal;
  abort(reason?: unknown): void;
}
declare module 'advanced_math' {
  const members: Sluice.AdvancedMath;
  export = members;
}
declare module 'codec/auth' {
  const members: Sluice.Auth;
  export = members;
}
declare module 'codec/base64' {
  const members: Sluice.Base64;
  export = members;
}
declare module 'codec/query_string' {
  const members: Sluice.QueryString;
  export = members;
}
declare module 'crypto' {
  const members: Sluice.Crypto;
  export = members;
}
declare module 'node:buffer' {
  const members: Sluice.NodeBuffer;
  export = members;
}
declare module 'node:crypto' {
  const members: Sluice.NodeCrypto;
  export = members;
}
declare module 'jwt' {
  const members: Sluice.Jwt;
  export = members;
}
declare module 'utils' {
  const members: Sluice.Utils;
  export = members;
}
declare module 'uuid' {
  const members: Sluice.Uuid;
  export = members;
}
