const { Body, defineBodyReaders, extract } = require('./body.js');
const { Headers, receivedHeaders } = require('./headers.js');
const { dictionary, interfaces, messageFor, needs } = require('./idl.js');

const REASON_PHRASE = /^[\t\x20-\x7e\x80-\xff]*$/;
const REDIRECTS = [301, 302, 303, 307, 308];
const WITHOUT_BODY = [204, 205, 304];

/** @type {(response: Response) => any} */
let bodyOf;
/** @type {(reply: any, method: string) => Response} Of what HttpCalls.java gives. */
let receivedResponse;

class Response {
  #status = 200;
  #statusText = '';
  /** @type {any} */
  #headers;
  /** @type {any} */
  #body = null;
  #type = 'default';
  #url = '';
  #redirected = false;

  static {
    bodyOf = (response) => response.#body;
    defineBodyReaders(this, bodyOf);
    receivedResponse = (reply, method) => {
      const response = new Response();
      response.#status = reply.status;
      response.#statusText = reply.statusText;
      response.#headers = receivedHeaders(reply.headers);
      if (method !== 'HEAD' && !WITHOUT_BODY.includes(reply.status))
        response.#body = new Body(reply.bytes ?? reply.text);
      response.#type = 'basic';
      response.#url = reply.url;
      response.#redirected = reply.redirected;
      return response;
    };
  }

  constructor(/** @type {unknown} */ body = null, /** @type {unknown} */ options = undefined) {
    const { status, statusText, headers } = dictionary('Response', options);
    if (status != null) {
      this.#status = Math.trunc(Number(status));
      if (!(this.#status >= 200 && this.#status <= 599))
        throw new RangeError('Response: status must be from 200 to 599');
    }
    if (statusText != null) {
      this.#statusText = `${statusText}`;
      if (!REASON_PHRASE.test(this.#statusText)) {
        throw new TypeError('Response: statusText has a character that HTTP does not allow');
      }
    }
    this.#headers = new Headers(headers ?? undefined);
    if (body === null) return;
    const [extracted, type] = extract(body);
    this.#body = extracted;
    if (type && !this.#headers.has('content-type')) this.#headers.set('content-type', type);
  }

  static error() {
    const response = new Response();
    response.#status = 0;
    response.#type = 'error';
    return response;
  }

  static json(/** @type {unknown} */ value, /** @type {unknown} */ options = undefined) {
    const response = new Response(null, options);
    try {
      response.#body = new Body(host.stringify(value));
    } catch (/** @type {any} */ error) {
      if (error instanceof Error) error.message = messageFor('Response.json', error);
      throw error;
    }
    if (!response.#headers.has('content-type')) response.#headers.set('content-type', 'application/json');
    return response;
  }

  /** The address may be relative, as the client knows what to. */
  static redirect(/** @type {unknown} */ url, /** @type {unknown} */ status = 302) {
    needs('Response.redirect', arguments.length, 1);
    if (!REDIRECTS.includes(Number(status))) {
      throw new RangeError(`Response.redirect: status must be one of ${REDIRECTS.join(', ')}`);
    }
    const { URL } = require('url');
    return new Response(null, { status, headers: { location: URL.canParse(url) ? new URL(url).href : url } });
  }

  get status() {
    return this.#status;
  }

  get statusText() {
    return this.#statusText;
  }

  get ok() {
    return this.#status >= 200 && this.#status < 300;
  }

  get headers() {
    return this.#headers;
  }

  get type() {
    return this.#type;
  }

  get url() {
    return this.#url;
  }

  get redirected() {
    return this.#redirected;
  }

  clone() {
    const copy = new Response(null, { headers: this.#headers });
    copy.#body = this.#body?.clone() ?? null;
    copy.#status = this.#status;
    copy.#statusText = this.#statusText;
    copy.#type = this.#type;
    copy.#url = this.#url;
    copy.#redirected = this.#redirected;
    return copy;
  }
}

module.exports = {
  ...interfaces({ Response }),
  bodyOf: (/** @type {Response} */ response) => bodyOf(response),
  receivedResponse: (/** @type {unknown} */ reply, /** @type {string} */ method) => receivedResponse(reply, method),
};
