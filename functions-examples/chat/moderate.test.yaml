cases:
  - name: lets a polite message through
    channel: chat.lobby
    params: { uuid: ann }
    message: { text: "Check the darning needle" }
    expect:
      message: { text: "Check the darning needle" }
      published: []

  - name: masks a rude word, and reports it
    channel: chat.lobby
    params: { uuid: bob }
    message: { text: "What the HECK?" }
    expect:
      message: { text: "What the ****?" }
      published: [{ channel: moderation, message: { name: bob, text: "What the HECK?", strike: 1 } }]

  - name: mutes at the third strike, until the strikes expire
    steps:
      - { channel: chat.lobby, params: { uuid: bob }, message: { text: darn } }
      - { channel: chat.lobby, params: { uuid: bob }, message: { text: darn } }
      - { channel: chat.lobby, params: { uuid: bob }, message: { text: darn } }
      - { channel: chat.lobby, params: { uuid: bob }, message: { text: Sorry }, expect: { outcome: aborted } }
      - { channel: chat.lobby, params: { uuid: ann }, message: { text: Peace }, expect: { outcome: passed } }
      - advance: 11m
      - { channel: chat.lobby, params: { uuid: bob }, message: { text: Sorry }, expect: { outcome: passed } }

  - name: refuses a rude name
    channel: chat.lobby
    params: { uuid: an idiot }
    message: { text: Hello }
    expect: { outcome: aborted, error: Choose a polite name }

  - name: refuses a blank message
    channel: chat.lobby
    params: { uuid: ann }
    message: { text: "  " }
    expect: { outcome: failed, error: /text }
