import { summarise } from './summarise.js';

/** @type {Sluice.RequestHandler} */
export default (request, response) => response.send(summarise(JSON.parse(request.body)));
