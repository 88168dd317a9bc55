/** @type {Sluice.MessageHandler} */
export default (request) => {
  request.message.highest = Math.max(0, request.message.celsius);
  return request.ok();
};
