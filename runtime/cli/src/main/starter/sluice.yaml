functions:
  greet:
    file: greet.js
    trigger: before-publish
    channel: hello

channels:
  hello:
    # A message that does not fit is refused before any function sees it.
    schema:
      type: object
      required: [name]
      properties:
        name: { type: string, maxLength: 100 }
