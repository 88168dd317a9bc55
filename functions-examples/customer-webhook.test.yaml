cases:
  - name: stores a tier and announces it
    request: { method: POST, path: customers, body: { id: c1, tier: gold } }
    expect:
      response: { status: 200 }
      kv: { "customer:c1": { tier: gold } }
      published: [{ channel: customers, message: { id: c1, tier: gold } }]

  - name: tells what is known
    request: { path: "customers?id=c1" }
    given:
      counters: { "orders:c1": 2, "spent-cents:c1": 1250 }
    expect:
      response:
        body: { id: c1, tier: standard, orders: 2, spent: 12.5 }

  - name: refuses a body that is not JSON
    request: { method: POST, path: customers, body: gold please }
    expect: { response: { status: 400 }, published: [] }

  - name: names the methods that it takes
    request: { method: DELETE, path: customers }
    expect:
      response: { status: 405, headers: { allow: "GET, POST" } }
