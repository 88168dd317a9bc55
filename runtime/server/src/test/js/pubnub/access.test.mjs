import assert from 'node:assert/strict';
import { before, describe, it, mock } from 'node:test';
import { connect, inFunction, plain, refusal } from './support.mjs';

const denied = async (call) => assert.equal((await refusal(call)).category, 'PNAccessDeniedCategory');
const backOffice = (t) => connect(t, 'office', { secretKey: 'sec' }).pubnub;

function withToken(t, userId, token) {
  const client = connect(t, userId);
  client.pubnub.setToken(token);
  return client;
}

describe('Access Manager', { timeout: 60_000 }, () => {
  // Signatures are good for a minute, by a clock that stands still.
  before(async () => {
    const [now] = await (await fetch(`http://${process.env.ORIGIN}/time/0`)).json();
    mock.timers.enable({ apis: ['Date'], now: now / 1e4 });
  });

  it('lets the secret key do anything, and a wrong one nothing', async (t) => {
    const office = backOffice(t);
    const channel = "é (it's) ~!";

    await office.publish({ channel, message: 1, meta: { odd: "*'()~! +é" } });
    await office.publish({ channel, message: 2, sendByPost: true });
    assert.equal((await office.history({ channel })).messages.length, 2);
    await office.deleteMessages({ channel });

    const { pubnub } = connect(t, 'office', { secretKey: 'guess' });
    await denied(pubnub.publish({ channel, message: 1 }));
    await denied(pubnub.grantToken({ ttl: 1, resources: { channels: { c: { read: true } } } }));
    await denied(pubnub.grant({ read: true }));
  });

  for (const issuer of ['a client', 'a function']) {
    it(`enforces a token that ${issuer} issued, until it is revoked`, async (t) => {
      const office = backOffice(t);
      const terms = {
        ttl: 15,
        authorized_uuid: 'ann',
        resources: { channels: { chat: { read: true, write: true } }, groups: { mine: { read: true } } },
        patterns: { channels: { '^news-\\d+$': { read: true } } },
        meta: { plan: 'gold', rate: 1.5 },
      };
      const token = await (issuer === 'a client' ? office.grantToken(terms) : inFunction('grantToken', terms));

      const parsed = { ...office.parseToken(token), signature: undefined };
      assert.deepEqual([parsed.ttl, parsed.authorized_uuid, parsed.meta], [15, 'ann', terms.meta]);
      assert.equal(parsed.resources.channels.chat.write, true);
      assert.equal(parsed.patterns.channels['^news-\\d+$'].write, false);
      assert.deepEqual(plain({ ...(await inFunction('parseToken', token)), signature: undefined }), plain(parsed));

      const { pubnub, subscribe, next } = withToken(t, 'ann', token);
      await subscribe({ channels: ['chat', 'news-1'], channelGroups: ['mine'] });
      await pubnub.publish({ channel: 'chat', message: 'hello' });
      assert.equal((await next('message')).message, 'hello');
      await denied(pubnub.publish({ channel: 'news-1', message: 1 }));
      await denied(pubnub.history({ channel: 'news-x' }));
      await denied(withToken(t, 'bob', token).pubnub.publish({ channel: 'chat', message: 1 }));

      await office.revokeToken(token);
      await office.publish({ channel: 'chat', message: 'too late' });
      assert.equal((await next('status')).category, 'PNAccessDeniedCategory');
      await denied(pubnub.publish({ channel: 'chat', message: 1 }));
    });

    it(`enforces a legacy grant that ${issuer} made, until it is taken back`, async (t) => {
      const authKey = `key of ${issuer}`;
      const grant = async (options) => {
        const all = { channels: ['old.*'], authKeys: [authKey], ...options };
        if (issuer === 'a client') await backOffice(t).grant(all);
        else assert.equal((await inFunction('grant', all)).message, 'Success');
      };
      const { pubnub } = connect(t, 'ann', { authKey });
      await denied(pubnub.history({ channel: 'old.a' }));

      await grant({ read: true, ttl: 5 });
      await pubnub.history({ channel: 'old.a' });
      await denied(pubnub.publish({ channel: 'old.a', message: 1 }));
      await denied(pubnub.history({ channel: 'other' }));
      await denied(connect(t, 'bob', { authKey: 'another' }).pubnub.history({ channel: 'old.a' }));

      await grant({ read: false });
      await denied(pubnub.history({ channel: 'old.a' }));
    });
  }

  it('opens a channel to everyone by a grant with no auth keys', async (t) => {
    await backOffice(t).grant({ channels: ['public'], read: true, ttl: 0 });

    assert.deepEqual((await connect(t, 'anyone').pubnub.history({ channel: 'public' })).messages, []);
  });
});
