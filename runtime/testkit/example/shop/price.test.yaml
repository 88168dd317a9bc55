cases:
  - name: prices an order
    channel: orders.eu
    message: { sku: tea, quantity: 3 }
    expect: { paths: { $.total: 12 } }
  - name: refuses what is not sold
    channel: orders.eu
    message: { sku: coal, quantity: 1 }
    expect: { outcome: aborted, error: no such product }
