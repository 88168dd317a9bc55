functions:
  stateless: { file: stateless.js, trigger: before-publish, channel: stateless }
  updating: { file: updating.js, trigger: before-publish, channel: updating }
  unkeyed: { file: after.js, trigger: after-publish, channel: unkeyed }
  keyed: { file: after.js, trigger: after-publish, channel: keyed, key: $.device }
  open: { file: window.js, trigger: window, channel: open, key: $.device, every: 3650d }
  closing: { file: window.js, trigger: window, channel: closing, key: $.device, every: 20s }
  schedule: { file: schedule.js, trigger: request, path: schedule }
