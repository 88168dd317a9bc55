// Plays the team's chat: prints the body of each request.

import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

createServer(async (request, response) => {
  console.log(await text(request).catch(String));
  response.end('ok');
}).listen(9000, '127.0.0.1', () => console.log('Waiting for notices on port 9000'));
