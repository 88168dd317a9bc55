cases:
  - name: sends a big order to review
    channel: orders.eu
    message: &big
      customerId: c1
      items: [{ price: 600, quantity: 2 }]
    expect:
      paths:
        $.total: 1200
        $.customer: { tier: standard, orderNumber: 1 }
      published: [{ channel: review }]

  - name: ships the same order at once for a gold customer
    channel: orders.eu
    message: *big
    given:
      kv: { "customer:c1": { tier: gold } }
    expect:
      published: [{ channel: shipping, paths: { $.customer.tier: gold } }]

  - name: refuses an order with nothing in it
    channel: orders.eu
    message: { customerId: c1, items: [{ price: 5, quantity: 0 }] }
    expect: { outcome: aborted, published: [] }

  - name: never sees an order that misses the schema
    channel: orders.eu
    message: { items: [] }
    expect: { outcome: failed, error: customerId }
