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
    bytes(): Promise<Uint8Array>;
    arrayBuffer(): Promise<ArrayBuffer>;
  }

  interface HttpResponse {
    status: number;
    headers: Record<string, string | number | string[] | undefined>;
    /** Replies with text, with bytes, or with any other value as JSON. */
    send(body?: unknown, status?: number): Promise<{ body: unknown; status: number }>;
  }

  type MessageHandler<Message = any> = (request: MessageRequest<Message>) => unknown;
  type RequestHandler = (request: HttpRequest, response: HttpResponse) => unknown;
  type IntervalHandler = (event: Event) => unknown;

  /** Up to 100 keys. Pass `next` to get the page after it; on the last page it is null. */
  type KeyPage = Omit<string[], 'keys'> & { keys: string[]; next: string | null };

  interface Kvstore {
    get(key: string): Promise<any>;
    set(key: string, value: unknown, ttlMinutes?: number): Promise<null>;
    getItem(key: string): Promise<string | null>;
    setItem(key: string, value: string, ttlMinutes?: number): Promise<null>;
    removeItem(key: string): Promise<null>;
    getCounter(key: string): Promise<number>;
    incrCounter(key: string, step?: number): Promise<number>;
    getKeys(paginationKey?: string | null): Promise<KeyPage>;
    getCounterKeys(paginationKey?: string | null): Promise<KeyPage>;
  }

  interface PublishOptions {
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

  /** Add to this interface to describe a module of your own. */
  interface Modules {
    console: Console;
    json: Json;
    jsonpath: Jsonpath;
    kvstore: Kvstore;
    pubnub: Pubnub;
    vault: Vault;
    xhr: Xhr;
  }
}

declare const console: Sluice.Console;
declare function require<Name extends keyof Sluice.Modules>(name: Name): Sluice.Modules[Name];
declare function require(file: `./${string}` | `../${string}`): any;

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
type BodyInit = string | ArrayBuffer | ArrayBufferView | Iterable<[string, string]> | null;

interface RequestInit {
  method?: string;
  headers?: HeadersInit;
  body?: BodyInit;
  redirect?: 'follow' | 'manual' | 'error';
  signal?: AbortSignal | null;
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
  readonly bodyUsed: boolean;
  text(): Promise<string>;
  json(): Promise<any>;
  bytes(): Promise<Uint8Array>;
  arrayBuffer(): Promise<ArrayBuffer>;
  clone(): this;
}

interface Request extends Body {
  readonly method: string;
}
declare const Request: new (input: string | { href: string } | Request, init?: RequestInit) => Request;

interface Response extends Body {
  readonly status: number;
  readonly statusText: string;
  readonly ok: boolean;
  readonly redirected: boolean;
}
declare const Response: {
  new (body?: BodyInit, init?: ResponseInit): Response;
  json(value: unknown, init?: ResponseInit): Response;
  redirect(url: string, status?: number): Response;
};

declare class AbortSignal {
  static timeout(milliseconds: number): AbortSignal;
  readonly aborted: boolean;
  readonly reason: unknown;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
  throwIfAborted(): void;
}

declare class AbortController {
  readonly signal: AbortSignal;
  abort(reason?: unknown): void;
}
