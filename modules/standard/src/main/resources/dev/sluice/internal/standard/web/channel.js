const { Event, EventTarget, MessageEvent, defineHandler, fire } = require('./events.js');
const { INTERNAL, domException, interfaces, isObject, needs, refuseUnlessInternal } = require('./idl.js');
const { structuredClone } = require('structured_clone');
const { setImmediate } = require('timers');

/** @type {(one: MessagePort, other: MessagePort) => void} */
let entangle;

/** Each message is delivered in a task of its own. An open port does not keep an invocation open. */
class MessagePort extends EventTarget {
  /** @type {MessagePort | undefined} */
  #other;
  /** @type {InstanceType<typeof Event>[] | undefined} What has come before the port was started. */
  #waiting = [];
  #closed = false;

  static {
    entangle = (one, other) => {
      one.#other = other;
      other.#other = one;
    };
  }

  constructor(/** @type {unknown} */ key = undefined) {
    refuseUnlessInternal(key);
    super();
  }

  postMessage(/** @type {unknown} */ message, /** @type {any} */ options = undefined) {
    needs('postMessage', arguments.length, 1);
    const transfer = [...(isObject(options) && Symbol.iterator in options ? options : (options?.transfer ?? []))];
    if (transfer.includes(this)) throw domException('postMessage: a port cannot transfer itself', 'DataCloneError');
    const data = structuredClone(message, { transfer });
    const ports = transfer.filter((each) => each instanceof MessagePort);
    if (this.#other) this.#other.#receive(new MessageEvent('message', { data, ports }));
  }

  start() {
    const waiting = this.#waiting ?? [];
    this.#waiting = undefined;
    waiting.forEach((event) => this.#receive(event));
  }

  close() {
    const other = this.#other;
    this.#closed = true;
    if (!other) return;
    this.#other = other.#other = undefined;
    setImmediate(() => fire(other, new Event('close')));
  }

  #receive(/** @type {InstanceType<typeof Event>} */ event) {
    if (this.#waiting) this.#waiting.push(event);
    else setImmediate(() => this.#closed || fire(this, event));
  }
}
defineHandler(MessagePort, 'message', (/** @type {MessagePort} */ port) => port.start());
defineHandler(MessagePort, 'messageerror');
defineHandler(MessagePort, 'close');

class MessageChannel {
  #port1 = new MessagePort(INTERNAL);
  #port2 = new MessagePort(INTERNAL);

  constructor() {
    entangle(this.#port1, this.#port2);
  }

  get port1() {
    return this.#port1;
  }

  get port2() {
    return this.#port2;
  }
}

module.exports = interfaces({ MessageChannel, MessagePort });
