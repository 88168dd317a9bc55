cases:
  - name: tries again when the chat is down
    given:
      secrets: { CHAT_URL: "https://chat.example.com/hook" }
      http:
        - { url: "https://chat.example.com/hook", reply: { status: 503 } }
        - { url: "https://chat.example.com/hook", reply: { status: 200 } }
    steps:
      - channel: github.issues
        message: { title: "Hi <!channel>", url: "https://example.com/7" }
        expect: { error: the chat answered 503 }
      - advance: 1m
        expect:
          http: [{ method: POST, body: { text: "Hi &lt;!channel&gt; https://example.com/7" } }]
