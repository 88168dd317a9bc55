// The web platform's globals. Each is read from its file, which is loaded only then.

/** @type {Record<string, string[]>} */
const namesByFile = host.globals;

const platform = {};
for (const [file, names] of Object.entries(namesByFile)) {
  for (const name of names) {
    Object.defineProperty(platform, name, { get: () => require(`./${file}`)[name], enumerable: true });
  }
}

// For invoke.js, which answers requests.
Object.defineProperty(platform, 'serving', { get: () => require('./serving.js') });

module.exports = platform;
