const pubnub = require('pubnub');

export default async (request) => {
  const { message } = request;
  if (message.refuse) return request.abort(message.refuse);
  console.warn(message.text);
  message.seen = true;
  delete message.secret;
  await pubnub.publish({ channel: 'copies', message: message.text });
  return request.ok();
};
