import { createServer } from 'node:http';
import work from './work.js';

const server = createServer((request, response) => {
  let body = '';
  request.setEncoding('utf8');
  request.on('data', (part) => (body += part));
  request.on('end', async () => {
    response.setHeader('content-type', 'application/json');
    response.end(JSON.stringify(await work(JSON.parse(body))));
  });
});
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
