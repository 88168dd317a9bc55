import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { connect, inFunction, pick, plain, refusal } from './support.mjs';

const limit = { timeout: 60_000 };

/** Publishes each message in turn, and gives their timetokens. */
async function publishAll(pubnub, channel, messages) {
  const timetokens = [];
  for (const message of messages) timetokens.push((await pubnub.publish({ channel, message })).timetoken);
  return timetokens;
}

describe('publishing', limit, () => {
  it('tells the time', async (t) => {
    const { pubnub } = connect(t, 'ann');

    const { timetoken } = await pubnub.time();

    for (const time of [timetoken, await inFunction('time')]) assert.match(JSON.stringify(time), /^\d{17}$/);
    assert.ok(Number((await pubnub.publish({ channel: 'c', message: 1 })).timetoken) >= timetoken);
  });

  for (const sendByPost of [false, true]) {
    it(`delivers a message sent by ${sendByPost ? 'POST' : 'GET'}`, async (t) => {
      const { pubnub, subscribe, next } = connect(t, 'ann');
      const channel = `é/ +?#%${sendByPost}`;
      const message = { text: 'a+b /../ c&d=e%20 😀', long: 'x'.repeat(20_000) };
      await subscribe({ channels: [channel] });

      const { timetoken } = await pubnub.publish({ channel, message, meta: { m: '+' }, sendByPost });

      const expected = { channel, message, timetoken, publisher: 'ann', userMetadata: { m: '+' } };
      assert.deepEqual(pick(await next('message'), ...Object.keys(expected)), expected);
    });
  }

  it('carries encrypted messages', async (t) => {
    const { pubnub, subscribe, next } = connect(t, 'ann', { cipherKey: 'secret' });
    await subscribe({ channels: ['sealed'] });

    await pubnub.publish({ channel: 'sealed', message: { a: 1 } });

    assert.deepEqual((await next('message')).message, { a: 1 });
    assert.deepEqual((await pubnub.history({ channel: 'sealed' })).messages[0].entry, { a: 1 });
  });

  it('passes messages through functions, which may refuse them', async (t) => {
    const { pubnub, subscribe, next } = connect(t, 'ann');
    await subscribe({ channels: ['gated'] });

    const status = await refusal(pubnub.publish({ channel: 'gated', message: { spam: true } }));
    await pubnub.publish({ channel: 'gated', message: {}, meta: { m: 1 } });

    assert.equal(status.category, 'PNBadRequestCategory');
    assert.deepEqual(status.errorData.slice(0, 2), [0, "aborted by function 'gate': no spam"]);
    assert.deepEqual((await next('message')).message, { from: 'ann', meta: '{"m":1}' });
  });

  it('keeps a fire from subscribers, and a signal and an unstored message from history', async (t) => {
    const { pubnub, subscribe, next } = connect(t, 'ann');
    const relay = connect(t, 'relay');
    const channel = 'watched.verbs';
    await subscribe({ channels: [channel] });
    await relay.subscribe({ channels: ['relayed'] });
    const relayed = async () => {
      const { message } = await relay.next('message');
      return message.verb === 'presence' ? relayed() : message;
    };

    await pubnub.fire({ channel, message: 'fired' });
    assert.deepEqual(await relayed(), { verb: 'fire', channel, message: 'fired' });
    await pubnub.signal({ channel, message: 'typing' });
    assert.deepEqual(await relayed(), { verb: 'signal', channel, message: 'typing' });
    await pubnub.publish({ channel, message: 'unstored', storeInHistory: false, ttl: 1 });
    assert.deepEqual(await relayed(), { verb: 'publish', channel, message: 'unstored' });

    assert.deepEqual(pick(await next('signal'), 'message', 'publisher'), { message: 'typing', publisher: 'ann' });
    assert.equal((await next('message')).message, 'unstored');
    assert.deepEqual((await pubnub.history({ channel })).messages, []);
  });
});

describe('subscribing', limit, () => {
  it('follows wildcards, groups and names at once, in one order', async (t) => {
    const { pubnub, subscribe, next } = connect(t, 'ann');
    await pubnub.channelGroups.addChannels({ channelGroup: 'mixed', channels: ['member'] });
    await subscribe({ channels: ['wild.*', 'named'], channelGroups: ['mixed'] });

    for (const channel of ['wild.a.b', 'elsewhere', 'member', 'named']) await pubnub.publish({ channel, message: 1 });

    for (const [channel, subscription] of [
      ['wild.a.b', 'wild.*'],
      ['member', 'mixed'],
      ['named', undefined],
    ]) {
      assert.deepEqual(pick(await next('message'), 'channel', 'subscription'), { channel, subscription });
    }
  });

  it('filters on meta and data', async (t) => {
    const filterExpression = "region LIKE 'eu*' && data.total > 100";
    const { pubnub, subscribe, next } = connect(t, 'ann', { filterExpression });
    await subscribe({ channels: ['filtered'], withPresence: true });

    for (const [region, total] of [
      ['US', 900],
      ['EU-west', 50],
      [undefined, 700],
      ['EU-west', 500],
    ]) {
      await pubnub.publish({ channel: 'filtered', message: { total }, meta: { region } });
    }

    assert.equal((await next('presence')).action, 'join');
    assert.deepEqual((await next('message')).message, { total: 500 });
  });

  it('reports a filter that is not valid', async (t) => {
    const { pubnub, next } = connect(t, 'ann', { filterExpression: 'a ==' });

    pubnub.subscribe({ channels: ['filtered'] });

    const status = await next('status');
    assert.equal(status.category, 'PNBadRequestCategory');
    assert.match(status.errorData.message, /filter-expr is not valid at its end/);
  });

  it('catches up from a timetoken', async (t) => {
    const { pubnub, subscribe, next } = connect(t, 'ann');
    const numbers = Array.from({ length: 130 }, (_, i) => i + 1);
    const [first] = await publishAll(pubnub, 'backlog', numbers);

    await subscribe({ channels: ['backlog'], timetoken: first });

    for (const number of numbers.slice(1)) assert.equal((await next('message')).message, number);
  });
});

describe('history', limit, () => {
  it('pages backwards and forwards', async (t) => {
    const { pubnub } = connect(t, 'ann');
    const [one, two, three, four] = await publishAll(pubnub, 'paged', [1, 2, 3, 4, 5]);

    for (const [options, expected] of [
      [{}, [1, 2, 3, 4, 5]],
      [{ count: 2 }, [4, 5]],
      [{ count: 2, start: four }, [2, 3]],
      [{ end: four }, [4, 5]],
      [{ start: four, end: two }, [2, 3]],
      [{ start: two, end: four }, [3, 4]],
      [{ count: 2, reverse: true }, [1, 2]],
      [{ count: 2, reverse: true, start: two }, [3, 4]],
      [{ reverse: true, end: three }, [1, 2, 3]],
      [{ start: one }, []],
    ]) {
      const asked = { channel: 'paged', stringifiedTimeToken: true, ...options };
      const page = await pubnub.history(asked);
      assert.deepEqual(
        page.messages.map(({ entry }) => entry),
        expected,
        JSON.stringify(options),
      );
      assert.equal(page.startTimeToken, page.messages[0]?.timetoken ?? 0);
      assert.deepEqual(await inFunction('history', asked), page);
    }
  });

  it('fetches, counts and deletes', async (t) => {
    const { pubnub } = connect(t, 'ann');
    const channels = ['kept a', 'kept b', 'kept c'];
    const [one, two, three] = await publishAll(pubnub, 'kept a', [1, 2, 3, 4]);
    const { timetoken } = await pubnub.publish({ channel: 'kept b', message: 'b', meta: { m: 1 } });
    const left = async () => (await pubnub.history({ channel: 'kept a' })).messages.map(({ entry }) => entry);

    const asked = { channels, count: 2, includeMeta: true };
    const fetched = await pubnub.fetchMessages(asked);
    assert.deepEqual(
      fetched.channels['kept a'].map(({ message }) => message),
      [3, 4],
    );
    assert.deepEqual(fetched.channels['kept b'], [
      { channel: 'kept b', timetoken, message: 'b', messageType: null, uuid: 'ann', meta: { m: 1 } },
    ]);
    assert.deepEqual(await inFunction('fetchMessages', asked), fetched);

    for (const [channelTimetokens, counts] of [
      [[two], [3, 1, 0]],
      [
        [three, `${BigInt(timetoken) + 1n}`, one],
        [2, 0, 0],
      ],
    ]) {
      const counted = await pubnub.messageCounts({ channels, channelTimetokens });
      assert.deepEqual(Object.values(counted.channels), counts);
      assert.deepEqual(await inFunction('messageCounts', { channels, channelTimetokens }), counted);
    }

    await pubnub.deleteMessages({ channel: 'kept a', start: `${BigInt(two) - 1n}`, end: two });
    assert.deepEqual(await left(), [1, 3, 4]);
    await inFunction('deleteMessages', { channel: 'kept a', start: three });
    assert.deepEqual(await left(), [3, 4]);
    await pubnub.deleteMessages({ channel: 'kept a' });
    assert.deepEqual(Object.keys((await pubnub.fetchMessages({ channels })).channels), ['kept b']);
  });
});

describe('presence', limit, () => {
  const summary = (event) => [event.channel, event.action, event.uuid, event.occupancy, event.state];

  it('announces joins, states and leaves to subscribers and functions', async (t) => {
    const watcher = connect(t, 'watcher');
    const bob = connect(t, 'bob');
    const channel = 'watched.room';
    await watcher.subscribe({ channels: ['watched.*', 'relayed'], withPresence: true });
    assert.deepEqual(summary(await watcher.next('presence')).slice(0, 3), ['relayed', 'join', 'watcher']);
    const expect = async (...expected) => {
      const event = await watcher.next('presence');
      assert.deepEqual([event.subscription, ...summary(event)], ['watched.*', channel, ...expected]);
      const { message } = await watcher.next('message');
      assert.deepEqual([message.channel, message.message.action], [`${channel}-pnpres`, event.action]);
    };

    await bob.subscribe({ channels: [channel] });
    await expect('join', 'bob', 1, undefined);
    assert.deepEqual(await bob.pubnub.setState({ channels: [channel], state: { mood: 'é' } }), {
      state: { mood: 'é' },
    });
    await expect('state-change', 'bob', 1, { mood: 'é' });
    bob.pubnub.unsubscribeAll();
    await expect('leave', 'bob', 0, undefined);
  });

  it('says who is where, and in what state', async (t) => {
    const { pubnub, subscribe } = connect(t, 'cat');
    await pubnub.channelGroups.addChannels({ channelGroup: 'rooms', channels: ['hall', 'porch'] });
    await subscribe({ channelGroups: ['rooms'] });
    await connect(t, 'dan').subscribe({ channels: ['hall'] });
    await pubnub.setState({ channels: ['hall'], state: { seat: 1 } });
    const set = await inFunction('setState', { uuid: 'dan', channels: ['hall'], state: { seat: 2 } });
    assert.deepEqual([set.payload, set.state], [{ seat: 2 }, { seat: 2 }]);

    assert.deepEqual((await pubnub.hereNow({ channels: ['hall'], includeState: true })).channels.hall.occupants, [
      { uuid: 'cat', state: { seat: 1 } },
      { uuid: 'dan', state: { seat: 2 } },
    ]);
    assert.equal((await pubnub.hereNow({ channelGroups: ['rooms'] })).totalOccupancy, 3);
    assert.equal((await pubnub.hereNow({})).channels.porch.occupancy, 1);
    assert.deepEqual(await pubnub.whereNow({}), { channels: ['hall', 'porch'] });
    assert.deepEqual(await pubnub.getState({ channelGroups: ['rooms'] }), {
      channels: { hall: { seat: 1 }, porch: {} },
    });

    for (const [member, options] of [
      ['hereNow', { channels: ['hall'], includeState: true }],
      ['hereNow', { channels: ['hall', 'nowhere'], includeUUIDs: false }],
      ['hereNow', { channelGroups: ['rooms'] }],
      ['whereNow', { uuid: 'dan' }],
      ['getState', { uuid: 'dan', channels: ['hall'] }],
      ['getState', { uuid: 'cat', channels: ['hall', 'porch'] }],
    ]) {
      const expected = plain(await pubnub[member](options));
      assert.deepEqual(pick(await inFunction(member, options), ...Object.keys(expected)), expected);
    }
  });

  it('joins by heartbeat alone, and reports through a group', async (t) => {
    const watcher = connect(t, 'watcher');
    const { pubnub } = connect(t, 'eve', { heartbeatInterval: 100 });
    await pubnub.channelGroups.addChannels({ channelGroup: 'beats', channels: ['pulse'] });
    await watcher.subscribe({ channelGroups: ['beats'], withPresence: true });
    assert.equal((await watcher.next('presence')).subscription, 'beats');

    pubnub.presence({ connected: true, channels: ['pulse'] });
    assert.deepEqual(summary(await watcher.next('presence')), ['pulse', 'join', 'eve', 2, undefined]);
    await pubnub.setState({ channelGroups: ['beats'], state: { on: true }, withHeartbeat: true });
    assert.deepEqual(summary(await watcher.next('presence')), ['pulse', 'state-change', 'eve', 2, { on: true }]);
    pubnub.presence({ connected: false, channels: ['pulse'] });
    assert.deepEqual(summary(await watcher.next('presence')), ['pulse', 'leave', 'eve', 1, undefined]);
  });
});

describe('channel groups', limit, () => {
  it('are changed, listed and deleted by clients and functions alike', async (t) => {
    const { channelGroups } = connect(t, 'ann').pubnub;
    const channelGroup = 'my group';
    const inModule = (member, options) => inFunction(`channelGroups.${member}`, { channelGroup, ...options });

    await channelGroups.addChannels({ channelGroup, channels: ['b', 'a', 'c'] });
    assert.deepEqual(await inModule('addChannels', { channels: ['d'] }), {
      error: false,
      operation: 'PNAddChannelsToGroupOperation',
      status: 200,
    });
    await channelGroups.removeChannels({ channelGroup, channels: ['b'] });
    await inModule('removeChannels', { channels: ['c'] });

    assert.deepEqual(await channelGroups.listChannels({ channelGroup }), { channels: ['a', 'd'] });
    assert.deepEqual((await inModule('listChannels')).channels, ['a', 'd']);
    assert.ok((await channelGroups.listGroups()).groups.includes(channelGroup));

    await channelGroups.deleteGroup({ channelGroup });
    assert.ok(!(await inModule('listGroups')).groups.includes(channelGroup));
    await channelGroups.addChannels({ channelGroup, channels: ['a'] });
    await inModule('deleteGroup');
    assert.deepEqual(await channelGroups.listChannels({ channelGroup }), { channels: [] });
  });
});

describe('the rest', limit, () => {
  it('is refused by name', async (t) => {
    const { pubnub } = connect(t, 'ann');

    for (const [call, feature] of [
      [() => pubnub.listFiles({ channel: 'c' }), 'file sharing'],
      [() => pubnub.objects.getAllUUIDMetadata({}), 'App Context'],
      [() => pubnub.push.listChannels({ device: 'd', pushGateway: 'gcm' }), 'mobile push'],
      [() => pubnub.getMessageActions({ channel: 'c' }), 'message actions'],
      [() => pubnub.fetchMessages({ channels: ['c'], includeMessageActions: true }), 'message actions'],
    ]) {
      assert.equal((await refusal(call())).errorData.message, `not supported: Sluice has no ${feature}`);
    }
  });
});
