// Lets each sender publish a fixed number of messages a minute.

const kvstore = require('kvstore');

const PER_MINUTE = 10;

/** @type {Sluice.MessageHandler} */
export default async (request) => {
  const sender = request.params.uuid ?? request.meta.clientip;
  const minute = Math.floor(Date.now() / 60_000);

  // A counter step is atomic, so the limit holds for messages that arrive together; get() and then set() would not.
  // The counter is gone two minutes after its first step.
  const count = await kvstore.incrCounter(`rate:${sender}:${minute}`, 1, 2);
  return count > PER_MINUTE ? request.abort(`no more than ${PER_MINUTE} messages a minute, please`) : request.ok();
};
