cases:
  - name: adds an order to what the customer has spent
    channel: orders.eu
    message: { customerId: c1, items: [{ price: 19.99, quantity: 3 }] }
    given:
      counters: { "spent-cents:c1": 1000 }
    expect:
      counters: { "spent-cents:c1": 6997 }
