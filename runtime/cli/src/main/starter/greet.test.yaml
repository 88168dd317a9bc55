cases:
  - name: greets and counts a visitor
    channel: hello
    message: { name: world }
    given:
      counters: { visitors: 41 }
    expect:
      message: { name: world, greeting: "Hello, world!", visitor: 42 }

  - name: refuses a blank name
    channel: hello
    message: { name: " " }
    expect: { outcome: aborted, error: cannot be blank }
