vars: { WEBHOOK_SECRET: whsec_example }
functions:
  libraries: { file: libraries.ts, trigger: before-publish, channel: in }
