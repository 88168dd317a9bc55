const pubnub = require('pubnub');

export default async (request) => {
  const { verb, channels, message } = request;
  await pubnub.publish({ channel: 'relayed', message: { verb, channel: channels[0], message } });
  return request.ok();
};
