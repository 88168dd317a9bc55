// The replies of the admin API, as the console reads them. docs/admin-api.md describes them.

declare namespace Admin {
  /** A user's JSON, with its numbers' digits and its members' order. */
  type Json = null | boolean | string | { readonly digits: string } | Json[] | Map<string, Json>;

  interface Status {
    version: number;
    bucketsMs: number[];
    functions: FunctionStatus[];
    warnings: { function: string; kind: string; message: string }[];
  }

  interface FunctionStatus {
    name: string;
    trigger: string;
    on: string[];
    file: string;
    state: string;
    outcomes: { ok: number; aborted: number; failed: number; unavailable: number };
    overBudget: number;
    inFlight: number;
    backlog: number;
    deadLetters: number;
    latency: { sumMs: number; buckets: number[] };
  }

  interface Version {
    version: number;
    createdAt: string;
    source: string;
    digest: string;
    functions: string[];
  }

  interface LogLine {
    time: string;
    level: string;
    function: string;
    channel: string | null;
    path?: string;
    message: string;
  }

  interface LogPage {
    cursor: string;
    missed: number;
    restarted: boolean;
    lines: LogLine[];
  }

  interface Entry {
    channel: string;
    timetoken: string;
    kind?: string;
    message: Json;
    meta?: Json;
  }

  interface Trace extends Runs {
    accepted: boolean;
    timetoken?: string;
    channel?: string;
    message?: Json;
    error: { code: string; message: string } | null;
  }

  interface RequestTrace extends Runs {
    status: number;
    durationMs: number;
    error: { code: string; message: string } | null;
    headers?: Pair[];
    body?: Body;
  }

  interface Pair {
    name: string;
    value: string;
  }

  interface Body {
    text: string | null;
    bytes: number;
    complete: boolean;
  }

  interface Runs {
    complete: boolean;
    windows: { function: string; key: Json; start: number; end: number }[];
    runs: Run[];
  }

  interface Run {
    function: string;
    trigger: string;
    channel?: string;
    outcome: string;
    error: string | null;
    durationMs: number;
    before?: Json;
    after?: Json;
    reroutedTo: string | null;
    published: { kind: string; channel: string; message: Json }[];
    scheduled: { id: string; at: string; channel: string; message: Json }[];
    cancelled: string[];
    logs: { level: string; message: string }[];
  }

  interface DeadLetter {
    id: number;
    function: string;
    channel: string;
    time: string;
    attempts: number;
    error: string;
    message: Json;
  }

  interface Failure {
    time: string;
    function: string;
    version: number;
    error: string;
    attempt?: number;
    channel?: string;
    method?: string;
    path?: string;
    params?: Pair[];
    headers?: Pair[];
    window?: { keyText: string; start: number; end: number };
    body?: Body;
  }

  interface Activity {
    time: string;
    steps: {
      time: string;
      durationMs: number;
      functions: { name: string; runs: number; errors: number; buckets: number[] }[];
    }[];
  }

  interface Traffic {
    durationMs: number;
    messages: number;
    bytes: number;
    exact: boolean;
    channels: { name: string; messages: number; bytes: number; maxBytes: number }[];
  }

  interface Clients {
    connected: Record<string, number>;
    count: number;
    clients: Client[];
    next: string | null;
  }

  interface Client {
    id: string;
    transport: string;
    since: string;
    uuid: string | null;
    address: string;
    userAgent: string;
    subscriptionCount: number;
    subscriptions: { channelCount: number; channels: string[]; filter: string; delivered: number }[];
  }

  interface Connector {
    name: string;
    kind: string;
    state: string;
    url: string;
    channels: string[];
    lag: number | null;
    messages: number;
    deadLetters: number;
    lost?: number;
    gaps?: number;
    lastError: string | null;
    lastErrorAt: string | null;
  }

  interface Diff {
    environment: { from: string | null; to: string | null };
    files: { path: string; kind: string; change: string; patch: string | null }[];
  }

  interface Stored {
    key: string;
    value: Json;
    expiresAt: string | null;
  }

  interface Matches {
    count: number;
    matches: { path: string; pointer: string; value: Json }[];
    text: string | null;
  }
}
