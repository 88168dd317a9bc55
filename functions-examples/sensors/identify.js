// Names each reading's device after its topic. A broker can limit who writes to a topic, but not what a payload claims.

/** @type {Sluice.MessageHandler} */
export default (request) => {
  request.message.device = request.channels[0].slice('readings.freezers.'.length);
  return request.ok();
};
