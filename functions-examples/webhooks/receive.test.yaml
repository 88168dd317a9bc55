# To sign a body: printf %s "$body" | openssl dgst -sha256 -hmac test-secret
cases:
  - name: routes a new issue and a failed build, but not one on another branch
    given:
      secrets: { GITHUB_SECRET: test-secret, CHAT_URL: "https://chat.example.com/hook" }
      http: [{ url: "https://chat.example.com/hook", reply: { status: 200 } }]
    steps:
      - request:
          method: POST
          path: /github
          headers:
            x-github-event: issues
            x-hub-signature-256: sha256=08b576dc84aca116cd31cb93d5ca475a613bc17684b9ef5db510660745f08565
          body: '{"action":"opened","issue":{"title":"Help","html_url":"https://example.com/7"}}'
        expect:
          response: { status: 202 }
          published: [{ channel: github.issues, message: { title: "New issue: Help", url: "https://example.com/7" } }]
      - request:
          method: POST
          path: /github
          headers:
            x-github-event: workflow_run
            x-hub-signature-256: sha256=dd8c20a8274f5f2963644d1a16aa8139c8714d071972c093a241449533b2b5ae
          body: '{"workflow_run":{"head_branch":"main","conclusion":"failure","html_url":"https://example.com/42"}}'
        expect: { response: { status: 202 }, published: [{ channel: github.builds }] }
      - request:
          method: POST
          path: /github
          headers:
            x-github-event: workflow_run
            x-hub-signature-256: sha256=96e0244bb46f2817138000f88459837e8aba7f2364319c3b06f9f3a82d07b971
          body: '{"workflow_run":{"head_branch":"draft","conclusion":"failure","html_url":"https://example.com/42"}}'
        expect: { response: { status: 200, body: ignored }, published: [] }

  - name: refuses what is unsigned, altered or malformed
    given:
      secrets: { GITHUB_SECRET: test-secret }
    steps:
      - request: { method: POST, path: /github, body: "{}" }
        expect: { response: { status: 401 } }
      - request:
          method: POST
          path: /github
          headers:
            x-github-event: issues
            x-hub-signature-256: sha256=08b576dc84aca116cd31cb93d5ca475a613bc17684b9ef5db510660745f08565
          body: '{"action":"opened","issue":{"title":"Spam","html_url":"https://example.com/7"}}'
        expect: { response: { status: 401 } }
      - request:
          method: POST
          path: /github
          headers:
            x-github-event: issues
            x-hub-signature-256: sha256=6e939b5b3d3e8eba83ff81dde0030a8f2190d965e8bec7a17842863e979c4d7d
          body: '{"action":"opened"}'
        expect: { response: { status: 400 } }
      - request:
          method: POST
          path: /github
          headers:
            x-github-event: issues
            x-hub-signature-256: sha256=e66363e59c11f39f2b676c9452eee06a70374cb9167287898a9c3140c61c8a35
          body: 'payload=1'
        expect: { response: { status: 400, body: the body is not JSON } }
    expect: { published: [] }
