openapi: 3.1.0
info:
  title: Sluice
  version: "1"
  description: The native API. http-api.md explains it, and the frames of the WebSocket.
servers:
  - url: http://127.0.0.1:8080
security: [{}, { bearer: [] }, { query: [] }]
paths:
  /v1/channels/{channel}/messages:
    parameters: [{ $ref: "#/components/parameters/channel" }]
    post:
      summary: Publish one message
      parameters:
        - { $ref: "#/components/parameters/meta" }
        - { $ref: "#/components/parameters/uuid" }
        - { $ref: "#/components/parameters/idempotencyKey" }
      requestBody: { required: true, content: { application/json: { schema: {} } } }
      responses:
        "200":
          description: Committed
          headers:
            Idempotent-Replayed: { description: The key was used before, schema: { const: "true" } }
          content:
            application/json:
              schema:
                type: object
                required: [timetoken]
                properties: { timetoken: { $ref: "#/components/schemas/Timetoken" } }
        default: { $ref: "#/components/responses/Error" }
    get:
      summary: Read history
      parameters:
        - { $ref: "#/components/parameters/after" }
        - { name: before, in: query, schema: { $ref: "#/components/schemas/Timetoken" } }
        - { name: reverse, in: query, description: Newest first, schema: { type: boolean, default: false } }
        - { name: filter, in: query, description: An RFC 9535 filter on the message, schema: { type: string } }
        - { name: limit, in: query, description: At most 1000 are returned, schema: { type: integer, minimum: 1, default: 100 } }
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                type: object
                required: [messages]
                properties:
                  messages: { type: array, items: { $ref: "#/components/schemas/Entry" } }
                  next: { $ref: "#/components/schemas/Timetoken", description: The cursor of the following page }
                  gap: { const: true, description: Messages that came after the cursor are gone }
        default: { $ref: "#/components/responses/Error" }
  /v1/channels/{channel}/batch:
    parameters: [{ $ref: "#/components/parameters/channel" }]
    post:
      summary: Publish one message for each line, in order
      parameters:
        - { $ref: "#/components/parameters/meta" }
        - { $ref: "#/components/parameters/uuid" }
        - { $ref: "#/components/parameters/idempotencyKey" }
        - { name: keyPath, in: query, description: A JSONPath to each line's idempotency key, schema: { type: string } }
      requestBody: { required: true, content: { application/jsonl: { schema: { type: string } } } }
      responses:
        "200":
          description: For each line that is not blank, its number and a timetoken or an error
          content: { application/jsonl: { schema: { type: string } } }
        default: { $ref: "#/components/responses/Error" }
  /v1/channels/{channel}/events:
    parameters: [{ $ref: "#/components/parameters/channel" }]
    get:
      summary: Subscribe with server-sent events
      parameters:
        - { $ref: "#/components/parameters/after" }
        - { name: Last-Event-ID, in: header, schema: { $ref: "#/components/schemas/Timetoken" } }
        - { name: filter, in: query, description: An RFC 9535 filter on the message, schema: { type: string } }
      responses:
        "200":
          description: >-
            Unnamed events are entries; the named ones are gap and end. In place of a 503, a request that accepts
            text/event-stream by name gets a stream that has only a comment and a retry time
          content: { text/event-stream: { schema: { type: string } } }
        default: { $ref: "#/components/responses/Error" }
  /v1/ws:
    get:
      summary: Publish and subscribe over a WebSocket
      parameters: [{ $ref: "#/components/parameters/uuid" }]
      responses:
        "101": { description: The socket is open }
        default: { $ref: "#/components/responses/Error" }
  /fn/{path}:
    x-any-method: true
    parameters: [{ name: path, in: path, required: true, description: May have slashes, schema: { type: string } }]
    post:
      summary: Call a request function, with this or any other method
      security: []
      responses:
        default: { description: "What the function sent, or an error" }
  /metrics:
    get:
      summary: Metrics for Prometheus
      description: Needs the admin token unless the server listens only on loopback.
      responses:
        "200":
          description: Prometheus's text format
          content:
            text/plain:
              schema: { type: string }
        "401":
          description: The admin token is missing or wrong
  /healthz:
    get:
      summary: Whether the process is alive
      security: []
      responses:
        "200": { description: "The status, any functions that are in trouble, and each source's and sink's state, lag and last error. The error's text is only for a request that may read /metrics and has no Origin" }
        "503": { description: "A loop of the server has died or keeps failing, or the store is damaged" }
    head:
      summary: The same, with no body
      security: []
      responses:
        "200": { description: It is }
  /readyz:
    get:
      summary: Whether the server should be sent traffic
      security: []
      responses:
        "200": { description: It should }
        "503": { $ref: "#/components/responses/Error" }
    head:
      summary: The same, with no body
      security: []
      responses:
        "200": { description: It should }
        "503": { description: It should not }
components:
  securitySchemes:
    bearer: { type: http, scheme: bearer, description: A token or a key }
    query: { type: apiKey, in: query, name: auth }
  parameters:
    channel:
      name: channel
      in: path
      required: true
      description: A name. To read, also a wildcard, or several of either with commas between
      schema: { type: string }
    after: { name: after, in: query, schema: { $ref: "#/components/schemas/Timetoken" } }
    meta: { name: meta, in: query, content: { application/json: { schema: {} } } }
    uuid: { name: uuid, in: query, description: The sender's user id, schema: { type: string } }
    idempotencyKey:
      name: Idempotency-Key
      in: header
      description: A repeat on the channel within 24 hours gets the first timetoken, and stores nothing
      schema: { type: string, minLength: 1, maxLength: 255 }
  schemas:
    Timetoken: { type: string, pattern: "^[0-9]{1,18}$", description: Unix time in units of 100 ns }
    Entry:
      type: object
      required: [channel, timetoken, message]
      properties:
        channel: { type: string }
        timetoken: { $ref: "#/components/schemas/Timetoken" }
        message: {}
        meta: {}
        publisher: { type: string }
        kind: { enum: [signal, presence] }
  responses:
    Error:
      description: Why it was not done
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error:
                type: object
                required: [code, message]
                properties:
                  code: { type: string }
                  message: { type: string }
                  reason: { type: string, description: "What a function gave to abort, if it gave any text" }
                  faults:
                    type: array
                    items: { type: object, properties: { pointer: { type: string }, message: { type: string } } }
