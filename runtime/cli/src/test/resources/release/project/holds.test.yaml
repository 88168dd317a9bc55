cases:
  - name: a Before function edits, stores, publishes and logs
    channel: orders.eu
    message: { total: 5 }
    given: { counters: { stamps: 2 } }
    expect:
      outcome: passed
      channel: orders.eu
      message: { total: 5, stamp: 3 }
      paths: { $.stamp: 3 }
      published: [{ kind: signal, channel: copy, message: { total: 5 }, paths: { $.total: 5 } }]
      kv: { last: 5, other: null }
      counters: { stamps: 3 }
      logs: [stamped 3]
  - channel: extra
    message: { total: 1, given: true }
    params: { uuid: u1 }
    given:
      kv: { tier: gold }
      secrets: { key: abc }
      now: 2030-01-01T00:00:00Z
      http:
        - { method: GET, url: 'https://example.com/*' }
        - { method: POST, url: 'https://example.com/*', reply: { status: 202, headers: { etag: v1 }, body: { eur: 2 } } }
    expect:
      paths: { $.given: [gold, abc, 1893456000000, u1], $.reply: [202, v1, { eur: 2 }] }
  - { channel: extra, message: { total: 1, to: elsewhere }, expect: { channel: elsewhere } }
  - { channel: orders.eu, message: {}, expect: { outcome: failed, error: total } }
  - { channel: picky, message: { total: 100 }, expect: { outcome: passed } }
  - { channel: picky, kind: fire, message: { total: 101 }, expect: { outcome: aborted, error: not wanted } }
  - { channel: strict, message: 1, expect: { outcome: failed } }
  - { channel: lenient, message: 1, expect: { outcome: passed, error: broken } }
  - { channel: muted, kind: signal, message: 1, expect: { outcome: aborted } }
  - { channel: noted, kind: signal, message: 1, expect: { logs: [noted signal] } }
  - { channel: noted, kind: presence, message: {}, expect: { logs: [noted presence] } }
  - { interval: daily, expect: { logs: [noted interval] } }
  - request: { method: put, path: 'echo/a?b=c', headers: { X-Said: hello }, body: text }
    expect:
      response:
        status: 201
        headers: { x-echo: hello }
        body: { method: PUT, path: /echo/a, params: { b: c }, body: text }
  - { channel: spinning, message: cpu, expect: { error: 50 ms of CPU } }
  - { channel: waiting, message: timeout, expect: { error: 50 ms from start to finish } }
  - { channel: greedy, message: allocation, expect: { error: 500 MB allocated } }
  - { channel: greedy, message: publishes, expect: { error: 1 publishes, published: [{ channel: copy }] } }
  - { channel: greedy, message: kvCalls, expect: { error: 3 key-value calls } }
  - channel: greedy
    message: xhrCalls
    given: { http: [{ url: 'https://example.com/' }] }
    expect: { error: 2 xhr calls }
