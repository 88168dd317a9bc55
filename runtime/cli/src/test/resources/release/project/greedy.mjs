import kvstore from 'kvstore';
import pubnub from 'pubnub';

const kept = [];
const uses = {
  cpu: () => {
    for (;;);
  },
  timeout: () => new Promise((resolve) => setTimeout(resolve, 5000)),
  allocation: () => void (kept[0] = new Uint8Array(1 << 20)),
  publishes: () => pubnub.publish({ channel: 'copy', message: 1 }),
  xhrCalls: () => fetch('https://example.com/'),
  kvCalls: () => kvstore.get('a'),
};

export default async (request) => {
  for (;;) await uses[request.message]();
};
