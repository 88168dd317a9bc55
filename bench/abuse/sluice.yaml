functions:
  healthy: { file: healthy.js, trigger: before-publish, channel: healthy }
  hold: { file: hold.js, trigger: request, path: hold }
  fetch: { file: fetch.js, trigger: request, path: fetch }
channels:
  trees: { schema: tree.json }
outbound:
  allow: [127.0.0.1]
