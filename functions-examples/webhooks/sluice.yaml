vars:
  BRANCH: main

functions:
  receive:
    file: receive.ts
    trigger: request
    path: github

  notify:
    file: notify.ts
    trigger: after-publish
    channel: github.*
    retries: 3

environments:
  staging:
    vars: { BRANCH: next }
    outbound: { allow: ["127.0.0.1:9000"] }
  prod:
    functions: { notify: { retries: 12 } }
    channels: { github.*: { retention: 90d } }
