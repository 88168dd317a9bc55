vars:
  LIMIT_CELSIUS: -15
  SILENCE_SECONDS: 5

sources:
  freezers:
    url: mqtt://127.0.0.1:1883
    topic: freezers/+
    channel: "readings.{topic}"

channels:
  readings.*:
    retention: 1d
    schema:
      type: object
      required: [celsius]
      properties:
        celsius: { type: number, minimum: -80, maximum: 80 }

functions:
  identify:
    file: identify.js
    trigger: before-publish
    channel: readings.freezers.*

  temperature:
    file: temperature.js
    trigger: window
    channel: readings.freezers.*
    key: $.device
    every: 5s
    retries: 3

  silence:
    file: silence.js
    trigger: after-publish
    channel: readings.freezers.*
    retries: 3

sinks:
  pager:
    url: http://127.0.0.1:9000/alerts
    channel: alerts
    secret: PAGER_KEY
