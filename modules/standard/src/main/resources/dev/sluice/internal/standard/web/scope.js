// What tells a script where it is. Many libraries probe for these as they load, so this file needs no other.

class Navigator {
  // Old libraries assign to these, which would throw if they were getters.
  userAgent = 'Sluice';
  language = 'en-US';
  languages = ['en-US'];
  platform = '';
  hardwareConcurrency = 1;

  get [Symbol.toStringTag]() {
    return 'Navigator';
  }
}

/** @param {unknown} error */
function reportError(error) {
  if (arguments.length === 0) throw new TypeError('reportError: it takes an argument');
  require('console').error('Uncaught', error);
}

module.exports = { self: globalThis, global: globalThis, navigator: new Navigator(), reportError };
