// Times one query on Node: node jsonpath-plus.mjs FILE PATH MILLISECONDS
import { readFileSync } from 'node:fs';
import { JSONPath } from 'jsonpath-plus';
import { timeQuery } from '../project/time-query.js';

const [file, path, milliseconds] = process.argv.slice(2);
const json = JSON.parse(readFileSync(file, 'utf8'));
timeQuery(JSONPath, json, path, Number(milliseconds));
console.log(JSON.stringify(timeQuery(JSONPath, json, path, Number(milliseconds))));
