functions:
  chat-filter:
    file: chat-filter.js
    trigger: before-publish
    channel: chat.*

  # Before functions run in this order, so only messages that pass the filter count against the rate.
  rate-limiter:
    file: rate-limiter.js
    trigger: before-publish
    channel: chat.*
    onError: pass # If the limiter breaks, the chat goes on.

  order-router:
    file: order-router.js
    trigger: before-publish
    channel: orders.*

  sales-tally:
    file: sales-tally.js
    trigger: after-publish
    channel: orders.*
    when: "@.total > 0" # Decided without running the function.

  sensor-transform:
    file: sensor-transform.js
    trigger: before-publish
    channel: sensors.*
    limits: { cpu: 100ms }

  customer-webhook:
    file: customer-webhook.js
    trigger: request
    path: customers

channels:
  orders.*: { schema: order.schema.json, retention: 30d }
  sensors.*: { retention: 1d }
