export default (request) => {
  if (request.message.spam) return request.abort('no spam');
  request.message = { from: request.params.uuid, meta: request.params.meta };
  return request.ok();
};
