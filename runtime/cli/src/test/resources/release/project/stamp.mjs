import kvstore from 'kvstore';
import pubnub from 'pubnub';
import vault from 'vault';

export default async (request) => {
  const { message } = request;
  message.stamp = await kvstore.incrCounter('stamps');
  if (message.to) request.channels[0] = message.to;
  if (message.given) {
    const reply = await fetch('https://example.com/rates', { method: 'POST' });
    message.given = [await kvstore.get('tier'), await vault.get('key'), Date.now(), request.params.uuid];
    message.reply = [reply.status, reply.headers.get('etag'), await reply.json()];
  }
  await kvstore.set('last', message.total);
  await pubnub.signal({ channel: 'copy', message: { total: message.total } });
  console.log('stamped', message.stamp);
  return request.ok();
};
