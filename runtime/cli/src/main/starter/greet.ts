// Runs on each message for the channel "hello", before subscribers get it.

import kvstore from 'kvstore';

interface Hello {
  name: string;
  greeting?: string;
  visitor?: number;
}

const greet: Sluice.MessageHandler = async (request) => {
  const message: Hello = request.message;
  const name = message.name.trim();
  if (name === '') return request.abort('a name cannot be blank');

  message.greeting = `Hello, ${name}!`;
  message.visitor = await kvstore.incrCounter('visitors');
  return request.ok();
};

export default greet;
