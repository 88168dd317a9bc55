// Forms as they travel: multipart/form-data (RFC 7578), and the URL-encoded kind.

const { File, bytesOf } = require('./blob.js');
const { FormData } = require('./form-data.js');
const { concat, fromUtf8, utf8 } = require('./idl.js');
const { TextDecoder } = require('./text.js');

/** RFC 2046 allows 70. The bound keeps the search for one linear. */
const MAX_BOUNDARY_LENGTH = 256;
const MAX_HEADER_LENGTH = 4096;

const malformed = (/** @type {string} */ problem) => new TypeError(`formData: the body is not a form: ${problem}`);

const withCrLf = (/** @type {string} */ text) => text.replace(/\r\n?|\n/g, '\r\n');
const quoted = (/** @type {string} */ name) => `"${name.replace(/["\r\n]/g, encodeURIComponent)}"`;

/**
 * @param {any} form
 * @returns {[content: Uint8Array, type: string]}
 */
function encodeForm(form) {
  const boundary = `----sluice-${host.randomBoundary()}`;
  const parts = [];
  for (const [name, value] of form) {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(withCrLf(name))}`;
    if (typeof value === 'string') {
      parts.push(utf8(`${head}\r\n\r\n${withCrLf(value)}\r\n`));
    } else {
      const type = value.type || 'application/octet-stream';
      parts.push(utf8(`${head}; filename=${quoted(value.name)}\r\nContent-Type: ${type}\r\n\r\n`));
      parts.push(bytesOf(value), utf8('\r\n'));
    }
  }
  return [concat([...parts, utf8(`--${boundary}--\r\n`)]), `multipart/form-data; boundary=${boundary}`];
}

/**
 * The parameters of a header such as Content-Type, by their names in lower case.
 * @param {string} header
 */
function parametersOf(header) {
  if (header.length > MAX_HEADER_LENGTH) throw malformed(`a header is longer than ${MAX_HEADER_LENGTH} characters`);
  /** @type {Map<string, string>} */
  const parameters = new Map();
  // Browsers leave a backslash as it is, even at the end, where curl and mail escape a quote with one.
  for (const [, name, inQuotes, bare] of header.matchAll(/;\s*([^\s=;]+)\s*=\s*(?:"(.*?)"\s*(?=;|$)|([^;]*))/g)) {
    if (!parameters.has(name.toLowerCase())) {
      parameters.set(name.toLowerCase(), inQuotes?.replace(/\\(["\\])/g, '$1') ?? bare.trim());
    }
  }
  return parameters;
}

const unescaped = (/** @type {string} */ name) => name.replace(/%(22|0D|0A)/gi, (code) => decodeURIComponent(code));

/**
 * @param {Uint8Array} bytes
 * @param {string} [charset]
 */
const decoded = (bytes, charset) =>
  charset && host.encodingOf(charset) ? new TextDecoder(charset).decode(bytes) : fromUtf8(bytes);

/**
 * @param {string} text with a character for each byte
 * @param {string} [charset]
 */
function percentDecoded(text, charset) {
  if (!/[%\x80-\xff]/.test(text)) return text;
  const bytes = text.replace(/%[\da-f]{2}/gi, (code) => String.fromCharCode(parseInt(code.slice(1), 16)));
  return decoded(host.fromLatin1(bytes), charset);
}

/** @param {Map<string, string>} disposition */
function fileNameOf(disposition) {
  const [, charset, name] = /^([\w-]+)'[^']*'(.*)$/.exec(disposition.get('filename*') ?? '') ?? [];
  const plain = disposition.get('filename');
  return name === undefined ? plain && unescaped(plain) : percentDecoded(name, charset);
}

/**
 * @param {string} head
 * @param {Uint8Array} content
 * @param {number} position from 1
 */
function entryOf(head, content, position) {
  const lines = head.replace(/\r\n[ \t]/g, ' ').split('\r\n');
  const header = (/** @type {string} */ name) =>
    lines
      .find((line) => line.toLowerCase().startsWith(`${name}:`))
      ?.slice(name.length + 1)
      .trim();
  const disposition = parametersOf(header('content-disposition') ?? '');
  const name = disposition.get('name');
  if (name === undefined) throw malformed(`part ${position} has no Content-Disposition with a name`);
  const type = header('content-type') ?? 'text/plain';
  const fileName = fileNameOf(disposition);
  const isBase64 = header('content-transfer-encoding')?.toLowerCase() === 'base64';
  const bytes = isBase64 ? host.fromBase64(host.toLatin1(content)) : content;
  return [
    unescaped(name),
    fileName === undefined ? decoded(bytes, parametersOf(type).get('charset')) : new File([bytes], fileName, { type }),
  ];
}

/**
 * @param {Uint8Array} bytes
 * @param {string | undefined} boundary
 */
function* multipartEntries(bytes, boundary) {
  if (!boundary || boundary.length > MAX_BOUNDARY_LENGTH) throw malformed('its Content-Type has no usable boundary');
  // The first boundary needs no line break before it. With one added, a place in the text is two past that in the bytes.
  const text = `\r\n${host.toLatin1(bytes)}`;
  const delimiter = `\r\n--${boundary}`;
  const endOfDelimiter = /--|[ \t]*\r\n/y;
  const next = (/** @type {number} */ from) => {
    for (let at = text.indexOf(delimiter, from); at >= 0; at = text.indexOf(delimiter, at + 1)) {
      endOfDelimiter.lastIndex = at + delimiter.length;
      if (endOfDelimiter.test(text)) return at;
    }
    throw malformed(from === 0 ? 'it does not have the boundary that its Content-Type names' : 'it is cut short');
  };

  for (let at = next(0), position = 1; !text.startsWith('--', at + delimiter.length); position++) {
    const start = text.indexOf('\r\n', at + delimiter.length);
    at = next(start);
    const blankLine = text.indexOf('\r\n\r\n', start);
    if (blankLine < 0 || blankLine + 2 > at) throw malformed(`part ${position} has no empty line after its headers`);
    yield entryOf(fromUtf8(bytes.subarray(start, blankLine - 2)), bytes.subarray(blankLine + 2, at - 2), position);
  }
}

/**
 * @param {Uint8Array} bytes
 * @param {string | undefined} charset
 */
function* urlEncodedEntries(bytes, charset) {
  for (const pair of host.toLatin1(bytes).replaceAll('+', ' ').split('&')) {
    if (pair === '') continue;
    const equals = pair.includes('=') ? pair.indexOf('=') : pair.length;
    yield [percentDecoded(pair.slice(0, equals), charset), percentDecoded(pair.slice(equals + 1), charset)];
  }
}

/**
 * @param {Uint8Array} bytes
 * @param {string | null | undefined} contentType
 */
function decodeForm(bytes, contentType) {
  const type = contentType?.split(';')[0].trim().toLowerCase();
  const parameters = parametersOf(contentType ?? '');
  let entries;
  if (type === 'multipart/form-data') entries = multipartEntries(bytes, parameters.get('boundary'));
  else if (type === 'application/x-www-form-urlencoded') entries = urlEncodedEntries(bytes, parameters.get('charset'));
  else throw malformed(type ? `its Content-Type is ${type}` : 'it has no Content-Type');
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}

module.exports = { decodeForm, encodeForm };
