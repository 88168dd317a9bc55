# The clock stands at 2026-01-01T00:00:00Z, in minute 29453760 of Unix time, unless a case sets it.
cases:
  - name: lets the tenth message of a minute through
    channel: chat.lobby
    params: { uuid: u1 }
    message: { text: hi }
    given:
      counters: { "rate:u1:29453760": 9 }
    expect:
      outcome: passed
      counters: { "rate:u1:29453760": 10 }

  - name: stops the eleventh
    channel: chat.lobby
    params: { uuid: u1 }
    message: { text: hi }
    given:
      counters: { "rate:u1:29453760": 10 }
    expect: { outcome: aborted, error: 10 messages a minute }

  - name: starts afresh in the next minute
    channel: chat.lobby
    params: { uuid: u1 }
    message: { text: hi }
    given:
      now: 2026-01-01T00:01:00Z
      counters: { "rate:u1:29453760": 10 }
    expect:
      outcome: passed
      counters: { "rate:u1:29453761": 1 }

  - name: leaves no counter behind
    steps:
      - channel: chat.lobby
        params: { uuid: u1 }
        message: { text: hi }
        expect: { counters: { "rate:u1:29453760": 1 } }
      - advance: 2m
    expect:
      counters: { "rate:u1:29453760": 0 }
