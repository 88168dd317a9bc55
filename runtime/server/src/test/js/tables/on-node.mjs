// Prints what an export of a table answers on Node, given the JSON on standard input.
import { readFileSync } from 'node:fs';

const [file, name] = process.argv.slice(2);
const table = await import(`./${file}`);
console.log(JSON.stringify(await table[name](JSON.parse(readFileSync(0, 'utf8')))));
