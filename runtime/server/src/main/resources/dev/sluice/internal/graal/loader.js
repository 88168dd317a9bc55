// Gives scripts `require`, `import` and the modules' globals, and finds the handler in a function's file.

const { describe, newError, parse, stringify } = require('./values.js');

/**
 * A file's name is its path in the project with a slash in front. Any other name is a built-in module's.
 * @type {{
 *   entry: string, packageFolder: string, packageRequire: string,
 *   publishKey: string, subscribeKey: string,
 *   defineGlobals(require: Function): void,
 *   define(name: string, require: Function): any,
 *   resolve(from: string, specifier: string, required: boolean): string,
 *   formOf(name: string): 'wrapped' | 'module' | 'data',
 *   contentOf(name: string): any,
 *   evaluateModule(text: string): [evaluation: Promise<unknown> | undefined, threw: boolean, result: any],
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

/** @param {string} name */
const builtIn = (name) => (builtIns[name] ??= java.define(name, builtIn));

/** @param {string} name */
const folderOf = (name) => name.slice(0, name.lastIndexOf('/')) || '/';

/** @param {string} name */
function file(name) {
  if (name in files) return files[name];
  const form = java.formOf(name);
  /** @type {File} */
  const loading = (files[name] = { exports: {} });
  try {
    if (form === 'data') {
      loading.exports = parse(java.contentOf(name));
    } else if (form === 'module') {
      const [evaluation, threw, result] = java.evaluateModule(`export * as all from ${stringify(name)};`);
      if (threw) {
        // The caller is told, so the rejection is not unhandled.
        evaluation?.catch(() => {});
        throw result;
      }
      loading.exports = result.all;
    } else {
      const body = java.contentOf(name)(requireFrom(name), loading, loading.exports, name, folderOf(name));
      const found = body.call(loading.exports) ?? {};
      Object.assign(loading, 'default' in found ? { exports: { __esModule: true, default: found.default } } : found);
    }
  } catch (error) {
    delete files[name];
    throw error;
  }
  return loading;
}

/** @param {string} name */
const exportsOf = (name) => (name[0] === '/' ? file(name).exports : builtIn(name));

/** @param {string} from */
function requireFrom(from) {
  /** Handlers often call `require` on every run. */
  const names = Object.create(null);
  return function require(/** @type {unknown} */ specifier) {
    if (typeof specifier !== 'string') throw newError('TypeError', 'require: the name must be a string');
    return exportsOf((names[specifier] ??= java.resolve(from, specifier, true)));
  };
}

builtIns[java.packageRequire] = requireFrom(java.packageFolder);

/**
 * The name of what a file imports. Throws if there is no such thing, or it does not parse.
 * @param {string} from
 * @param {string} specifier
 */
function resolveImport(from, specifier) {
  const name = java.resolve(from, specifier, false);
  if (name[0] === '/') java.formOf(name);
  return name;
}

/**
 * The text of an ES module that passes on what `require` gives for a name.
 * @param {string} name
 */
function bridgeTo(name) {
  const exported = exportsOf(name) ?? {};
  const names = Array.isArray(exported) ? [] : Object.keys(exported).filter((key) => key !== 'default');
  return `const all = require(${stringify(name)});
    export default all?.__esModule && 'default' in all ? all.default : all;
    ${names.map((key, i) => `const _${i} = all[${stringify(key)}]; export { _${i} as ${stringify(key)} };`).join('')}`;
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
  throw newError('Error', `${java.entry.slice(1)} ${found}; write: export default (request) => { ... }`);
}

async function findHandler() {
  let exported;
  if (java.formOf(java.entry) === 'module') {
    exported = { ...(await import(java.entry)), __esModule: true };
  } else {
    exported = file(java.entry).exports;
  }
  const handler = typeof exported === 'function' ? exported : exported?.default;
  if (typeof handler === 'function') return handler;
  // Wrapped, since a router that is a proxy would pass for a promise.
  const worker = handler ?? (exported?.__esModule ? undefined : exported);
  if (typeof worker?.fetch === 'function') return { worker };
  if (!exported?.__esModule) return topLevelFunction(file(java.entry));
  throw newError(
    'TypeError',
    `the default export of ${java.entry.slice(1)} must be a function, but it is ${typeof handler}`,
  );
}

/**
 * @param {string} name
 * @param {unknown} value
 */
const setGlobal = (name, value) =>
  Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });

java.defineGlobals(builtIn);
// ES modules get these of the function's own file. Other files have their own.
setGlobal('require', requireFrom(java.entry));
setGlobal('__filename', java.entry);
setGlobal('__dirname', folderOf(java.entry));

globalObject.Graal.setUnhandledPromiseRejectionHandler((/** @type {unknown} */ reason) => {
  const described = describe(reason);
  java.unhandledRejection(described[0], described[1]);
});
delete globalObject.Graal;

module.exports = { bridgeTo, findHandler, resolveImport, pubkey: java.publishKey, subkey: java.subscribeKey };
