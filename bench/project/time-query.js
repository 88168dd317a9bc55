/**
 * Repeats a query for a while, and gives its result and the nanoseconds that one took.
 * @param {(options: { path: string, json: any }) => any} JSONPath
 * @param {unknown} json
 * @param {string} path
 * @param {number} milliseconds
 */
export function timeQuery(JSONPath, json, path, milliseconds) {
  const start = Date.now();
  let result;
  let count = 0;
  do {
    result = repeat(JSONPath, json, path);
    count += 100;
  } while (Date.now() - start < milliseconds);
  return { result, nanoseconds: ((Date.now() - start) * 1e6) / count };
}

/**
 * @param {(options: { path: string, json: any }) => any} JSONPath
 * @param {unknown} json
 * @param {string} path
 */
function repeat(JSONPath, json, path) {
  let result;
  for (let i = 0; i < 100; i++) result = JSONPath({ path, json });
  return result;
}
