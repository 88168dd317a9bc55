import work from './work.js';

export default {
  /** @param {Request} request */
  fetch: async (request) => Response.json(await work(await request.json())),
};
