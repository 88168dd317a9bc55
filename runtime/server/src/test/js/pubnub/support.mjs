import assert from 'node:assert/strict';
import { EventEmitter, on } from 'node:events';
import PubNub from 'pubnub';

const origin = process.env.ORIGIN;

/** A client for the length of one test. `next(kind)` gives its events of that kind, one at a time. */
export function connect(t, userId, settings) {
  const pubnub = new PubNub({ origin, ssl: false, publishKey: 'demo', subscribeKey: 'demo', userId, ...settings });
  const events = new EventEmitter();
  const kinds = ['status', 'message', 'signal', 'presence'];
  const queues = Object.fromEntries(kinds.map((kind) => [kind, on(events, kind)]));
  pubnub.addListener(Object.fromEntries(kinds.map((kind) => [kind, (event) => events.emit(kind, event)])));
  t.after(() => pubnub.destroy(true));

  const next = async (kind) => (await queues[kind].next()).value[0];
  const subscribe = async (options) => {
    pubnub.subscribe(options);
    assert.equal((await next('status')).category, 'PNConnectedCategory');
  };
  return { pubnub, next, subscribe };
}

/** The status that a call fails with. */
export const refusal = (call) =>
  call.then(
    () => assert.fail('the call succeeded'),
    (error) => error.status,
  );

/** What a member of the pubnub module gives a function. */
export async function inFunction(member, options) {
  const reply = await fetch(`http://${origin}/fn/module`, {
    method: 'POST',
    body: JSON.stringify({ member, options }),
  });
  const { result, error } = await reply.json();
  if (error) throw new Error(error);
  return result;
}

export const pick = (object, ...names) => Object.fromEntries(names.map((name) => [name, object[name]]));

/** Without the members that are undefined, as a value is once it has been JSON. */
export const plain = (value) => JSON.parse(JSON.stringify(value));
