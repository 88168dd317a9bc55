// Prints what Node and the npm packages that Sluice's modules stand in for answer to the expressions on standard input.
import { readFileSync } from 'node:fs';
import jwt from 'jsonwebtoken';
import qs from 'qs';
import * as uuid from 'uuid';

const { expressions, input } = JSON.parse(readFileSync(0, 'utf8'));
const answers = expressions.map((expression) => {
  try {
    return new Function('jwt', 'qs', 'uuid', 'input', `return ${expression}`)(jwt, qs, uuid, input) ?? null;
  } catch (error) {
    return /Token|NotBefore/.test(error.name) ? `${error.name}: ${error.message}` : 'throws';
  }
});
console.log(JSON.stringify(answers));
