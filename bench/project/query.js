import { JSONPath } from 'jsonpath';
import { timeQuery } from './time-query.js';

/** @type {Sluice.RequestHandler} */
export default (request, response) =>
  response.send(timeQuery(JSONPath, JSON.parse(request.body), `${request.params.path}`, Number(request.params.ms)));
