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

  interface Pubnub {
    publish(options: PublishOptions): Promise<Sent>;
    /** Reaches functions, but neither subscribers nor history. */
    fire(options: PublishOptions): Promise<Sent>;
    signal(options: { channel: string; message: unknown }): Promise<Sent>;
  }

  interface Jsonpath {
    JSONPath(options: { path: string; json: unknown }): any[];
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
    jsonpath: Jsonpath;
    kvstore: Kvstore;
    pubnub: Pubnub;
  }
}

declare const console: Sluice.Console;
declare function require<Name extends keyof Sluice.Modules>(name: Name): Sluice.Modules[Name];
declare function require(file: `./${string}` | `../${string}`): any;

declare module 'console' {
  const members: Sluice.Console;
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
