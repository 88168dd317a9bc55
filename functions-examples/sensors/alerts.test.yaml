cases:
  - name: averages each freezer apart, and raises no alert for one warm reading
    steps:
      - advance: 1s
      - { source: freezers, topic: freezers/dairy, message: { celsius: -20 } }
      - { source: freezers, topic: freezers/dairy, message: { celsius: -13 } }
      - { source: freezers, topic: freezers/fish, message: { celsius: -22 } }
      - advance: 4s
    expect:
      published:
        - { channel: means, paths: { $.device: dairy, $.mean: -16.5 } }
        - { channel: means, paths: { $.device: fish, $.mean: -22 } }
      sent: []

  - name: alerts once when a freezer is too warm, and once when it recovers
    steps:
      - advance: 1s
      - { source: freezers, topic: freezers/fish, message: { celsius: -9 } }
      - advance: 4s
      - { source: freezers, topic: freezers/fish, message: { celsius: -8 } }
      - advance: 4s
      - { source: freezers, topic: freezers/fish, message: { celsius: -8 } }
      - advance: 4s
      - { source: freezers, topic: freezers/fish, message: { celsius: -19 } }
      - advance: 4s
    expect:
      sent:
        - { sink: pager, message: { device: fish, state: too warm, mean: -9 } }
        - { sink: pager, message: { device: fish, state: cold, mean: -19 } }

  - name: alerts when a freezer falls silent
    steps:
      - { source: freezers, topic: freezers/dairy, message: { celsius: -20 } }
      - advance: 4s
      - { source: freezers, topic: freezers/dairy, message: { celsius: -20 } }
      - advance: 4s
        expect: { sent: [] }
      - advance: 1h
        expect: { sent: [{ sink: pager, message: { device: dairy, state: silent } }] }

  - name: believes the topic, and not the payload
    source: freezers
    topic: freezers/dairy
    message: { device: fish, celsius: -20 }
    expect: { message: { device: dairy, celsius: -20 } }

  - name: refuses an impossible reading
    source: freezers
    topic: freezers/dairy
    message: { celsius: 850 }
    expect: { outcome: failed, error: /celsius }
