/**
 * @typedef {Record<string, any>} Options
 * @typedef {{value: any, parent: any, parentProperty: any, hasArrExpr?: boolean} & Record<string, any>} Match
 */

const RESULT_TYPES = ['value', 'path', 'pointer', 'parent', 'parentProperty', 'all'];

/** The values of `eval` that leave expressions to the library. */
const OWN_EVALUATOR = [undefined, true, 'safe', 'native'];

/** @param {string} segment */
const isExpression = (segment) => /^\??\(/.test(segment);

/**
 * Takes `({path, json, ...})`, or `([options,] path, json, callback, otherTypeCallback)`.
 * @param {...any} args
 * @returns {any}
 */
function JSONPath(...args) {
  const hasOptions = typeof args[0] !== 'string' && !Array.isArray(args[0]);
  const options = (hasOptions ? args.shift() : null) ?? {};
  if (options.autostart === false) {
    return {
      evaluate: (/** @type {any[]} */ ...later) =>
        typeof later[0] === 'object' && !Array.isArray(later[0])
          ? evaluate({ ...options, ...later[0] }, [])
          : evaluate(options, later),
    };
  }
  return evaluate(options, args);
}

/**
 * @param {Options} options
 * @param {any[]} positional
 */
function evaluate(options, positional) {
  const given = positional[0] ?? options.path;
  const json = positional[1] ?? options.json;
  const callback = options.callback ?? positional[2];
  const resultType = options.resultType || 'value';
  const wrap = !Object.hasOwn(options, 'wrap') || options.wrap;
  if (given === undefined) throw new TypeError('jsonpath.JSONPath: path must be given');
  if (positional.length === 0 && !('json' in options)) throw new TypeError('jsonpath.JSONPath: json must be given');
  if (!RESULT_TYPES.includes(resultType)) {
    throw new TypeError(`jsonpath.JSONPath: resultType must be one of ${RESULT_TYPES.join(', ')}`);
  }
  if (!json) return undefined;
  const path = Array.isArray(given) ? host.toQuery(given) : given;
  if (!OWN_EVALUATOR.includes(options.eval) && host.toPathArray(path).some(isExpression)) {
    throw options.eval === false
      ? new Error('jsonpath.JSONPath: the path has an expression, and eval is false')
      : new TypeError(
          "jsonpath.JSONPath: eval must be 'safe', 'native', true or false, since expressions are never run as code; give functions in sandbox",
        );
  }
  const hasParent = Boolean(options.parent || options.parentProperty);
  if (hasParent && /@parent|~/.test(path)) {
    throw new TypeError('jsonpath.JSONPath: parent and parentProperty cannot be given for a path with @parent or ~');
  }

  const other = options.otherTypeCallback ?? positional[3];
  const detailed = callback || !wrap || hasParent;
  const type = detailed ? 'all' : resultType;
  let results =
    options.sandbox || options.ignoreEvalErrors || other
      ? host.JSONPath(json, path, type, {
          sandbox: options.sandbox,
          ignoreEvalErrors: Boolean(options.ignoreEvalErrors),
          isOther: other && ((/** @type {any[]} */ ...place) => Boolean(other(...place))),
        })
      : host.JSONPath(json, path, type);

  if (detailed) {
    const matches = /** @type {Match[]} */ (results);
    results = matches.map((match) => {
      const isName = match.parent !== null && match.parentProperty === null;
      if (match.parent === null) {
        match.parent = options.parent || null;
        match.parentProperty = options.parentProperty || null;
      }
      const result = resultType === 'all' ? match : match[resultType];
      if (callback) callback(result, isName ? 'property' : 'value', match);
      return result;
    });
    if (!wrap && (matches.length === 0 || (matches.length === 1 && !matches[0].hasArrExpr))) return results[0];
  }
  return options.flatten ? results.flat() : results;
}

JSONPath.toPathArray = host.toPathArray;
JSONPath.toPathString = host.toPathString;
JSONPath.toPointer = host.toPointer;

/**
 * Sets an own member, so that `__proto__` is a name like any other.
 * @param {any} owner
 * @param {PropertyKey} key
 * @param {unknown} value
 */
function put(owner, key, value) {
  if (Object.hasOwn(owner, key)) owner[key] = value;
  else Object.defineProperty(owner, key, { value, writable: true, enumerable: true, configurable: true });
}

/**
 * Replaces the value of a node, in the document and in the node.
 * @param {any} json
 * @param {{path: any[], value: unknown}} node
 * @param {(value: any) => unknown} change
 */
function replace(json, node, change) {
  if (node.path.length === 1) throw new TypeError('jsonpath: the root cannot be replaced');
  const owner = node.path.slice(1, -1).reduce((parent, key) => parent[key], json);
  const key = node.path.at(-1);
  node.value = change.call(json, owner[key]);
  put(owner, key, node.value);
}

/**
 * Sets the member at a path of names and indexes, making the objects and arrays on the way.
 * @param {any} json
 * @param {string} path
 * @param {unknown} value
 */
function create(json, path, value) {
  const keys = /** @type {string[]} */ (host.toPathArray(path)).filter((key, at) => at > 0 || key !== '$');
  if (keys.some((key) => /^(\.\.|[*^~]|-\d+|[-\d]*:[-\d:]*)$|^[?(]|,|\(\)$/.test(key))) {
    throw new Error('jsonpath.value: nothing matches, and only a path of names and indexes can be created');
  }
  keys.reduce((owner, key, at) => {
    if (typeof owner !== 'object' || owner === null) {
      throw new TypeError(`jsonpath.value: cannot set ${key}, because what should hold it is not an object`);
    }
    if (at === keys.length - 1) put(owner, key, value);
    else if (!Object.hasOwn(owner, key)) put(owner, key, /^\d+$/.test(keys[at + 1]) ? [] : {});
    return owner[key];
  }, json);
}

/** @param {(json: unknown, path: string) => unknown[]} find */
const counted =
  (find) =>
  (/** @type {unknown} */ json, /** @type {string} */ path, count = Infinity) => {
    const found = find(json, path);
    return count < found.length ? found.slice(0, count) : found;
  };

module.exports = {
  JSONPath,
  query: counted(host.query),
  paths: counted(host.paths),
  nodes: counted(host.nodes),
  template: host.template,

  /**
   * @param {unknown} json
   * @param {string} path
   * @param {...unknown} replacement
   */
  value(json, path, ...replacement) {
    if (replacement.length === 0) return host.query(json, path)[0];
    const [first] = host.nodes(json, path);
    if (first) replace(json, first, () => replacement[0]);
    else create(json, path, replacement[0]);
    return replacement[0];
  },

  /**
   * @param {unknown} json
   * @param {string} path
   * @param {(value: any) => unknown} change
   */
  apply(json, path, change) {
    if (typeof change !== 'function') throw new TypeError('jsonpath.apply: the third argument must be a function');
    const nodes = /** @type {{path: any[], value: unknown}[]} */ (host.nodes(json, path));
    // Deepest first, so that replacing a value cannot take away the place of one inside it.
    for (const node of [...nodes].sort((a, b) => b.path.length - a.path.length)) replace(json, node, change);
    return nodes;
  },

  rfc9535: {
    ...host.rfc9535,
    /** @param {string} path */
    compile(path) {
      host.rfc9535.compile(path);
      return {
        query: (/** @type {unknown} */ json) => host.rfc9535.query(json, path),
        paths: (/** @type {unknown} */ json) => host.rfc9535.paths(json, path),
        nodes: (/** @type {unknown} */ json) => host.rfc9535.nodes(json, path),
      };
    },
  },
};
