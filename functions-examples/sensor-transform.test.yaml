cases:
  - name: converts Fahrenheit, and raises an alert when it is hot
    channel: sensors.house
    message: { id: boiler, t: 185, unit: F }
    expect:
      message: { sensor: boiler, celsius: 85 }
      published: [{ channel: alerts, message: { sensor: boiler, celsius: 85 } }]

  - name: raises no alert just below the limit
    channel: sensors.house
    message: { id: boiler, t: 79.9 }
    expect: { outcome: passed, published: [] }

  - name: refuses a reading that is not a number
    channel: sensors.house
    message: { id: roof, t: n/a }
    expect: { outcome: aborted }
