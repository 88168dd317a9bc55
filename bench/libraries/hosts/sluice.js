import work from './work.js';

/** @type {Sluice.RequestHandler} */
export default async (request, response) => response.send(await work(JSON.parse(request.body)));
