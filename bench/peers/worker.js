import { summarise } from '../project/summarise.js';

/** @type {any} */
const { Response } = globalThis;

export default {
  /** @param {{ json(): Promise<any> }} request */
  fetch: async (request) => Response.json(summarise(await request.json())),
};
