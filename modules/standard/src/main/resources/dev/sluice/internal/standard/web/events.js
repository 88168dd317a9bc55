// Events as in a worker: targets form no tree, so nothing bubbles.

const { dictionary, domException, interfaces, isObject, needs } = require('./idl.js');

const PHASES = { NONE: 0, CAPTURING_PHASE: 1, AT_TARGET: 2, BUBBLING_PHASE: 3 };

/**
 * @typedef {{ target: object | null, dispatching: boolean, trusted: boolean, passive: boolean, canceled: boolean,
 *   stopped: boolean, stoppedAtOnce: boolean }} Progress
 * @typedef {{ callback: any, capture: boolean, once: boolean, passive: boolean, removed: boolean }} Listener
 */

/** @type {(event: Event) => Progress} */
let progressOf;

class Event {
  #type;
  #bubbles;
  #cancelable;
  #composed;
  #timeStamp = host.now();
  /** @type {Progress} */
  #progress = {
    target: null,
    dispatching: false,
    trusted: false,
    passive: false,
    canceled: false,
    stopped: false,
    stoppedAtOnce: false,
  };

  static {
    progressOf = (event) => event.#progress;
  }

  constructor(/** @type {unknown} */ type, /** @type {unknown} */ options = undefined) {
    needs('Event', arguments.length, 1);
    const { bubbles, cancelable, composed } = dictionary('Event', options);
    this.#type = `${type}`;
    this.#bubbles = Boolean(bubbles);
    this.#cancelable = Boolean(cancelable);
    this.#composed = Boolean(composed);
  }

  get type() {
    return this.#type;
  }

  get bubbles() {
    return this.#bubbles;
  }

  get cancelable() {
    return this.#cancelable;
  }

  get composed() {
    return this.#composed;
  }

  get timeStamp() {
    return this.#timeStamp;
  }

  get isTrusted() {
    return this.#progress.trusted;
  }

  get target() {
    return this.#progress.target;
  }

  get srcElement() {
    return this.#progress.target;
  }

  get currentTarget() {
    return this.#progress.dispatching ? this.#progress.target : null;
  }

  get eventPhase() {
    return this.#progress.dispatching ? PHASES.AT_TARGET : PHASES.NONE;
  }

  get defaultPrevented() {
    return this.#progress.canceled;
  }

  get returnValue() {
    return !this.#progress.canceled;
  }
  set returnValue(value) {
    if (!value) this.preventDefault();
  }

  get cancelBubble() {
    return this.#progress.stopped;
  }
  set cancelBubble(value) {
    if (value) this.#progress.stopped = true;
  }

  composedPath() {
    return this.#progress.dispatching ? [this.#progress.target] : [];
  }

  preventDefault() {
    if (this.#cancelable && !this.#progress.passive) this.#progress.canceled = true;
  }

  stopPropagation() {
    this.#progress.stopped = true;
  }

  stopImmediatePropagation() {
    this.#progress.stopped = this.#progress.stoppedAtOnce = true;
  }

  initEvent(/** @type {unknown} */ type, bubbles = false, cancelable = false) {
    needs('Event.initEvent', arguments.length, 1);
    if (this.#progress.dispatching) return;
    Object.assign(this.#progress, { target: null, trusted: false, canceled: false, stopped: false });
    this.#type = `${type}`;
    this.#bubbles = Boolean(bubbles);
    this.#cancelable = Boolean(cancelable);
  }
}

for (const [name, value] of Object.entries(PHASES)) {
  for (const holder of [Event, Event.prototype]) Object.defineProperty(holder, name, { value, enumerable: true });
}

/**
 * Makes a kind of event that only adds members, each read from the options by its function.
 * @param {string} name
 * @param {Record<string, (given: any) => unknown>} members
 * @returns {any}
 */
function eventWith(name, members) {
  class Kind extends Event {
    /** @type {Record<string, unknown>} */
    #values = {};

    static {
      for (const member of Object.keys(members)) {
        Object.defineProperty(this.prototype, member, {
          configurable: true,
          get() {
            return this.#values[member];
          },
        });
      }
    }

    constructor(/** @type {unknown} */ type, /** @type {unknown} */ options = undefined) {
      needs(name, arguments.length, 1);
      const given = dictionary(name, options);
      super(type, given);
      for (const [member, read] of Object.entries(members)) this.#values[member] = read(given[member]);
    }
  }
  return Object.defineProperty(Kind, 'name', { value: name });
}

const text = (given = '') => `${given}`;
const orNull = (given = null) => given;
const count = (given = 0) => given >>> 0;

const CustomEvent = eventWith('CustomEvent', { detail: orNull });
const ErrorEvent = eventWith('ErrorEvent', {
  message: text,
  filename: text,
  lineno: count,
  colno: count,
  error: (given) => given,
});
const MessageEvent = eventWith('MessageEvent', {
  data: orNull,
  origin: text,
  lastEventId: text,
  source: orNull,
  ports: (given = []) => Object.freeze([...given]),
});
const PromiseRejectionEvent = eventWith('PromiseRejectionEvent', {
  promise(given) {
    if (!isObject(given)) throw new TypeError('PromiseRejectionEvent: options.promise must be a promise');
    return given;
  },
  reason: (given) => given,
});

/** @param {unknown} options */
const captures = (options) => Boolean(isObject(options) ? options.capture : options);

/** @type {(target: EventTarget, event: Event) => boolean} Dispatches an event of the platform's own. */
let fire;

class EventTarget {
  /** @type {Map<string, Set<Listener>>} */
  #listeners = new Map();

  static {
    fire = (target, event) => target.#dispatch(event, true);
  }

  addEventListener(/** @type {unknown} */ type, /** @type {unknown} */ callback, /** @type {any} */ options = false) {
    needs('addEventListener', arguments.length, 2);
    const { once, passive, signal } = isObject(options) ? options : /** @type {any} */ ({});
    const capture = captures(options);
    if (signal !== undefined && typeof signal?.aborted !== 'boolean') {
      throw new TypeError('addEventListener: options.signal must be an AbortSignal');
    }
    if (callback == null) return;
    if (!isObject(callback)) throw new TypeError('addEventListener: the listener must be a function or an object');
    const name = `${type}`;
    if (signal?.aborted || this.#find(name, callback, capture)) return;
    const listener = { callback, capture, once: Boolean(once), passive: Boolean(passive), removed: false };
    this.#listeners.set(name, (this.#listeners.get(name) ?? new Set()).add(listener));
    signal?.addEventListener('abort', () => this.#remove(name, listener), { once: true });
  }

  removeEventListener(
    /** @type {unknown} */ type,
    /** @type {unknown} */ callback,
    /** @type {any} */ options = false,
  ) {
    needs('removeEventListener', arguments.length, 2);
    const listener = this.#find(`${type}`, callback, captures(options));
    if (listener) this.#remove(`${type}`, listener);
  }

  /** @param {unknown} event */
  dispatchEvent(event) {
    if (!(event instanceof Event)) throw new TypeError('dispatchEvent: the event must be an Event');
    return this.#dispatch(event, false);
  }

  #find(/** @type {string} */ type, /** @type {unknown} */ callback, /** @type {boolean} */ capture) {
    for (const listener of this.#listeners.get(type) ?? []) {
      if (listener.callback === callback && listener.capture === capture) return listener;
    }
    return undefined;
  }

  #remove(/** @type {string} */ type, /** @type {Listener} */ listener) {
    listener.removed = true;
    const listeners = this.#listeners.get(type);
    listeners?.delete(listener);
    if (listeners?.size === 0) this.#listeners.delete(type);
  }

  #dispatch(/** @type {Event} */ event, /** @type {boolean} */ trusted) {
    const progress = progressOf(event);
    if (progress.dispatching) throw domException('dispatchEvent: the event is being dispatched', 'InvalidStateError');
    Object.assign(progress, { target: this, dispatching: true, trusted });
    for (const capture of [true, false]) {
      if (progress.stopped) break;
      for (const listener of [...(this.#listeners.get(event.type) ?? [])]) {
        if (listener.capture === capture && !listener.removed && !progress.stoppedAtOnce) this.#call(listener, event);
      }
    }
    Object.assign(progress, { dispatching: false, passive: false, stopped: false, stoppedAtOnce: false });
    return !progress.canceled;
  }

  #call(/** @type {Listener} */ listener, /** @type {Event} */ event) {
    if (listener.once) this.#remove(event.type, listener);
    progressOf(event).passive = listener.passive;
    try {
      if (typeof listener.callback === 'function') listener.callback.call(this, event);
      else listener.callback.handleEvent(event);
    } catch (error) {
      require('./scope.js').reportError(error);
    }
  }
}

/**
 * Adds a member such as `onabort`, which holds one listener.
 * @param {{ prototype: object }} targetType
 * @param {string} type
 * @param {(target: any) => void} [whenSet]
 */
function defineHandler(targetType, type, whenSet) {
  /** @type {WeakMap<object, Function>} */
  const handlers = new WeakMap();
  /**
   * @this {object}
   * @param {Event} event
   */
  function listener(event) {
    if (handlers.get(this)?.call(this, event) === false) event.preventDefault();
  }
  Object.defineProperty(targetType.prototype, `on${type}`, {
    configurable: true,
    get() {
      return handlers.get(this) ?? null;
    },
    set(handler) {
      if (typeof handler === 'function') {
        handlers.set(this, handler);
        this.addEventListener(type, listener);
        whenSet?.(this);
      } else if (handlers.delete(this)) {
        this.removeEventListener(type, listener);
      }
    },
  });
}

module.exports = {
  ...interfaces({ Event, CustomEvent, ErrorEvent, MessageEvent, PromiseRejectionEvent, EventTarget }),
  defineHandler,
  fire: (/** @type {EventTarget} */ target, /** @type {Event} */ event) => fire(target, event),
};
