assets: public

functions:
  moderate:
    file: moderate.js
    trigger: before-publish
    channel: chat.*

channels:
  chat.*:
    retention: 1d
    schema:
      type: object
      required: [text]
      additionalProperties: false
      properties:
        text: { type: string, pattern: "\\S", maxLength: 500 }
