// Gives scripts `require`, `import` and the modules' globals, and finds the handler in a function's file.

const { describe, newError, parse, stringify } = require('./values.js');

/**
 * @type {{
 *   root: string, entry: string, publishKey: string, subscribeKey: string,
 *   defineGlobals(require: Function): void,
 *   define(name: string, require: Function): any,
 *   resolve(from: string, specifier: string): string,
 *   formOf(path: string): 'wrapped' | 'module' | 'data',
 *   contentOf(path: string): any,
 *   evaluateModule(text: string): any,
 *   placeOfImport(specifier: string): string,
 *   unhandledRejection(message: string, stack: string): void,
 * }}
 */
const java = host;

/** @typedef {[name: string, value: Function | false]} Candidate */
/** @typedef {{ exports: any, declared?: Candidate[], assigned?: Candidate[] }} File */

/** @type {Record<string, any>} */
const globalObject = globalThis;
/** @type {Record<string, any>} */
const builtIns = Object.create(null);
/** @type {Record<string, File>} */
const files = Object.create(null);

/** The engine would report a failed import as a missing export, so the real cause is kept here. */
let importFailure = /** @type {unknown} */ (undefined);

/** @param {string} name */
const builtIn = (name) => (builtIns[name] ??= java.define(name, builtIn));

/** @param {string} path */
function file(path) {
  if (path in files) return files[path];
  const form = java.formOf(path);
  /** @type {File} */
  const loading = (files[path] = { exports: {} });
  try {
    if (form === 'data') {
      loading.exports = parse(java.contentOf(path));
    } else if (form === 'module') {
      loading.exports = java.evaluateModule(`export * as all from ${stringify(java.root + path)};`).all;
    } else {
      const found = java.contentOf(path)(requireFrom(path), loading, loading.exports).call(loading.exports) ?? {};
      Object.assign(loading, 'default' in found ? { exports: { __esModule: true, default: found.default } } : found);
    }
  } catch (error) {
    delete files[path];
    throw error;
  }
  return loading;
}

/** @param {string} from */
function requireFrom(from) {
  return function require(/** @type {unknown} */ specifier) {
    if (typeof specifier !== 'string') throw newError('TypeError', 'require: the name must be a string');
    if (specifier.startsWith(java.root)) return file(java.resolve('', specifier.slice(java.root.length))).exports;
    return specifier[0] === '.' || specifier[0] === '/'
      ? file(java.resolve(from, specifier)).exports
      : builtIn(specifier);
  };
}

const requireFromEntry = requireFrom(java.entry);

/**
 * What `import` reads for a name: the user's own text, or a module that passes on what `require` gives.
 * @param {string} name
 */
function importedText(name) {
  try {
    const path = name.startsWith(java.root) ? java.resolve('', name.slice(java.root.length)) : undefined;
    if (path !== undefined && java.formOf(path) === 'module') return java.contentOf(path);
    const exported = requireFromEntry(name) ?? {};
    const names = Array.isArray(exported) ? [] : Object.keys(exported).filter((key) => key !== 'default');
    return `const all = require(${stringify(name)});
      export default all?.__esModule ? all.default : all;
      ${names.map((key, i) => `const _${i} = all[${stringify(key)}]; export { _${i} as ${stringify(key)} };`).join('')}`;
  } catch (error) {
    if (error instanceof Error && error.message.startsWith('Cannot find module')) {
      error.stack += `\n${java.placeOfImport(name.replace(java.root, './'))}`;
    }
    importFailure ??= error;
    return `require(${stringify(name)}); export default undefined;`;
  }
}

/**
 * Picks the handler of a file that exports nothing.
 * @param {File} entry
 */
function topLevelFunction({ declared = [], assigned = [] }) {
  const isUsersOwn = (/** @type {Candidate} */ [name, value]) => value && value !== globalObject[name];
  const declarations = declared.filter(isUsersOwn);
  const all = [...new Map([...declarations, ...assigned.filter(isUsersOwn)])];
  const takingRequest = all.filter(([, value]) => /^[^(=]*?\(?\s*\b(request|req|event)\s*[,)=]/.test(`${value}`));
  // The name that such a handler usually has, which tells it from helpers that take the request too.
  const namedProcess = takingRequest.filter(([name]) => name === 'process');
  const only = [namedProcess, takingRequest, declarations, all].find((candidates) => candidates.length === 1);
  if (only) return only[0][1];
  const found =
    all.length > 0 ? `has several top-level functions (${all.map(([name]) => name).join(', ')})` : 'has no handler';
  throw newError('Error', `${java.entry} ${found}; write: export default (request) => { ... }`);
}

async function findHandler() {
  let exported;
  if (java.formOf(java.entry) === 'module') {
    try {
      exported = { ...(await import(java.root + java.entry)), __esModule: true };
    } catch (error) {
      throw importFailure ?? error;
    }
  } else {
    exported = file(java.entry).exports;
  }
  const handler = typeof exported === 'function' ? exported : exported?.default;
  if (typeof handler === 'function') return handler;
  // Wrapped, since a router that is a proxy would pass for a promise.
  const worker = handler ?? (exported?.__esModule ? undefined : exported);
  if (typeof worker?.fetch === 'function') return { worker };
  if (!exported?.__esModule) return topLevelFunction(file(java.entry));
  throw newError('TypeError', `the default export of ${java.entry} must be a function, but it is ${typeof handler}`);
}

/**
 * @param {string} name
 * @param {unknown} value
 */
const setGlobal = (name, value) =>
  Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });

java.defineGlobals(builtIn);
setGlobal('require', requireFromEntry);

globalObject.Graal.setUnhandledPromiseRejectionHandler((/** @type {unknown} */ reason) => {
  const described = describe(reason);
  java.unhandledRejection(described[0], described[1]);
});
delete globalObject.Graal;

module.exports = { findHandler, importedText, pubkey: java.publishKey, subkey: java.subscribeKey };
