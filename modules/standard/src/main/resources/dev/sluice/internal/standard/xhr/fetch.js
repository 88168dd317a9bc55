const { fetch, Headers, Request, Response, AbortController, AbortSignal } = require('web/platform');

module.exports = Object.assign(fetch, { Headers, Request, Response, AbortController, AbortSignal });
