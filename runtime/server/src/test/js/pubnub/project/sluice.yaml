functions:
  gate: { file: gate.mjs, trigger: before-publish, channel: gated }
  relay-publish: { file: relay.mjs, trigger: after-publish, channel: watched.* }
  relay-signal: { file: relay.mjs, trigger: after-signal, channel: watched.* }
  relay-presence: { file: relay.mjs, trigger: after-presence, channel: watched.* }
  module: { file: module.mjs, trigger: request, path: module }
