# The limits leave room for a busy machine.
functions:
  edit: { file: edit.mjs, trigger: before-publish, channel: edit.*, limits: { cpu: 30s, timeout: 2m } }
  fragile: { file: fragile.mjs, trigger: after-publish, channel: fragile, limits: { cpu: 30s, timeout: 2m } }
  page: { file: page.mjs, trigger: request, path: page, limits: { cpu: 30s, timeout: 2m } }
