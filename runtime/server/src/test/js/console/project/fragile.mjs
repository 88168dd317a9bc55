const kvstore = require('kvstore');

export default async (request) => {
  if (!(await kvstore.get('mended'))) throw new Error(request.message.text);
  await kvstore.incrCounter('handled');
  console.log(`handled ${request.message.id}`);
  return request.ok();
};
