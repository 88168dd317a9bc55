functions:
  request: { file: request.js, trigger: request, path: summarise }
  before: { file: before.js, trigger: before-publish, channel: before }
  busy: { file: busy.js, trigger: before-publish, channel: busy }
  skipped: { file: before.js, trigger: before-publish, channel: skipped, when: "@.shipping.priority == 'none'" }
  query: { file: query.js, trigger: request, path: query, limits: { cpu: 1m, timeout: 1m, allocation: 900GB } }
  runaway: { file: runaway.js, trigger: request, path: runaway }
  keyed: { file: keyed.js, trigger: request, path: keyed }
