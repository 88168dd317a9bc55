import { say } from './say.mjs';

export default async (request, response) => {
  if (request.params.fail) throw new Error(request.body);
  say(`asked with ${request.headers.authorization ?? 'no credential'}`);
  response.headers['content-type'] = 'text/html';
  return response.send(request.body || 'nothing');
};
