/** The constants for the old codes, from 1 on, each with the name that has that code if one still does. */
const CODES = `INDEX_SIZE:IndexSize DOMSTRING_SIZE HIERARCHY_REQUEST:HierarchyRequest WRONG_DOCUMENT:WrongDocument
  INVALID_CHARACTER:InvalidCharacter NO_DATA_ALLOWED NO_MODIFICATION_ALLOWED:NoModificationAllowed NOT_FOUND:NotFound
  NOT_SUPPORTED:NotSupported INUSE_ATTRIBUTE:InUseAttribute INVALID_STATE:InvalidState SYNTAX:Syntax
  INVALID_MODIFICATION:InvalidModification NAMESPACE:Namespace INVALID_ACCESS:InvalidAccess VALIDATION
  TYPE_MISMATCH:TypeMismatch SECURITY:Security NETWORK:Network ABORT:Abort URL_MISMATCH:URLMismatch
  QUOTA_EXCEEDED:QuotaExceeded TIMEOUT:Timeout INVALID_NODE_TYPE:InvalidNodeType DATA_CLONE:DataClone`
  .split(/\s+/)
  .map((entry) => entry.split(':'));

class DOMException extends Error {
  #name;
  #message;

  /**
   * @param {unknown} [message]
   * @param {any} [options] the name, or as in Node `{ name, cause }`
   */
  constructor(message = '', options = 'Error') {
    const hasOptions = typeof options === 'object' && options !== null;
    super(undefined, hasOptions ? options : undefined);
    this.#message = `${message}`;
    this.#name = `${hasOptions ? (options.name ?? 'Error') : options}`;
    // The engine wrote the first line before there was a name or a message.
    this.stack = `${this.stack}`.replace(/^.*/, () => `${this.#name}: ${this.#message}`);
  }

  get name() {
    return this.#name;
  }

  get message() {
    return this.#message;
  }

  get code() {
    return CODES.findIndex(([, name]) => name && `${name}Error` === this.#name) + 1;
  }
}

for (const holder of [DOMException, DOMException.prototype]) {
  CODES.forEach(([constant], i) =>
    Object.defineProperty(holder, `${constant}_ERR`, { value: i + 1, enumerable: true }),
  );
}
Object.defineProperties(DOMException.prototype, {
  name: { enumerable: true },
  message: { enumerable: true },
  code: { enumerable: true },
  [Symbol.toStringTag]: { value: 'DOMException', configurable: true },
});

module.exports = { DOMException };
