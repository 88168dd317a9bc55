/* global modules */
const PLUMBING = ['constructor', 'prototype', 'arguments', 'caller'];
const LANGUAGE = [Object.prototype, Function.prototype, Error.prototype, Uint8Array.prototype, Uint8Array, Error];

/** Logs a value's type, and those of its members, inherited ones too. A getter on a prototype cannot be read. */
function list(name, value, ancestors = [], readable = true) {
  console.log(`fact: ${name} is ${typeof value}`);
  if (Object(value) !== value || Array.isArray(value) || value === Promise || ancestors.includes(value)) return;
  const seen = [...ancestors, value];
  for (let owner = value; owner && !LANGUAGE.includes(owner); owner = Object.getPrototypeOf(owner)) {
    for (const key of Object.getOwnPropertyNames(owner)) {
      if (PLUMBING.includes(key) || (typeof value === 'function' && ['name', 'length'].includes(key))) continue;
      if (readable || 'value' in Object.getOwnPropertyDescriptor(owner, key)) list(`${name}.${key}`, value[key], seen);
      else console.log(`fact: ${name}.${key} is a property`);
    }
  }
  if (typeof value === 'function' && Object.getOwnPropertyNames(value.prototype ?? {}).length > 1) {
    list(`${name}.prototype`, value.prototype, seen, false);
  }
}

export default (event, response) => {
  if (response) {
    list('request', event);
    list('response', response);
    return response.send();
  } else if (event.verb === 'interval') {
    list('interval', event);
    return event.ok();
  }
  list('message', event);
  for (const [name, globals] of Object.entries(modules)) {
    // Scripts use this one through its globals, whose members the standards fix.
    if (name !== 'web/platform') list(`require('${name}')`, globalThis.require(name));
    for (const each of globals.split(' ').filter(Boolean)) {
      console.log(`fact: globalThis.${each} is ${typeof globalThis[each]}`);
    }
  }
  return event.ok();
};
