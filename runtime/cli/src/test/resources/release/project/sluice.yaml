functions:
  stamp: { file: stamp.mjs, trigger: before-publish, channel: [orders.*, extra] }
  picky: { file: abort.mjs, trigger: before-publish, channel: picky, when: '@.total > 100' }
  strict: { file: throw.mjs, trigger: before-publish, channel: strict, onError: reject }
  lenient: { file: throw.mjs, trigger: before-publish, channel: lenient, onError: pass }
  mute: { file: abort.mjs, trigger: before-signal, channel: muted }
  noted: { file: note.mjs, trigger: after-publish, channel: noted }
  signalled: { file: note.mjs, trigger: after-signal, channel: noted }
  joined: { file: note.mjs, trigger: after-presence, channel: noted }
  doomed: { file: throw.mjs, trigger: after-publish, channel: doomed, retries: 1 }
  echo: { file: echo.mjs, trigger: request, path: echo* }
  daily: { file: note.mjs, trigger: interval, every: 30d }
  yearly: { file: note.mjs, trigger: interval, cron: '0 0 31 12 *' }
  greedy:
    file: greedy.mjs
    trigger: before-publish
    channel: greedy
    limits: { cpu: 30s, timeout: 1m, allocation: 500MB, publishes: 1, xhrCalls: 2, kvCalls: 3 }
  spinning: { file: greedy.mjs, trigger: before-publish, channel: spinning, limits: { cpu: 50ms, allocation: 100GB } }
  waiting: { file: greedy.mjs, trigger: before-publish, channel: waiting, limits: { timeout: 50ms } }
channels:
  orders.*: { schema: { type: object, required: [total] }, retention: forever }
  brief: { retention: 1s }
outbound:
  allow: ['127.0.0.1:1']
