// Runs on each message for the channel "hello", before subscribers get it.

import kvstore from 'kvstore';

/** @type {Sluice.MessageHandler} */
export default async (request) => {
  const name = request.message.name.trim();
  if (name === '') return request.abort('a name cannot be blank');

  request.message.greeting = `Hello, ${name}!`;
  request.message.visitor = await kvstore.incrCounter('visitors');
  return request.ok();
};
