const pubnub = require('pubnub');

/** Calls a member of the pubnub module, so that a test can hold its answer against the client's. */
export default async (request, response) => {
  const { member, options } = await request.json();
  const call = member.split('.').reduce((parent, name) => parent[name], pubnub);
  try {
    return response.send({ result: await call(options) });
  } catch (error) {
    return response.send({ error: `${error.name}: ${error.message}` });
  }
};
