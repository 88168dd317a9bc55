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

  interface Trace {
    accepted: boolean;
    timetoken?: string;
    channel?: string;
    message?: Json;
    error: { code: string; message: string } | null;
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

  interface Matches {
    count: number;
    matches: { path: string; pointer: string; value: Json }[];
    text: string | null;
  }
}
