cases:
  - name: masks rude words and removes links
    channel: chat.lobby
    message: { user: u1, text: "What the heck is https://example.com/deal" }
    expect:
      message: { user: u1, text: "What the **** is [link removed]" }

  - name: refuses a blank message
    channel: chat.lobby
    message: { text: "   " }
    expect: { outcome: aborted, error: needs some text }

  - name: refuses what is not a chat message
    channel: chat.lobby
    message: null
    expect: { outcome: aborted }
