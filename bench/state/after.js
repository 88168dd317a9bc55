/** @type {Sluice.AfterHandler} */
export default (request) => (request.message.celsius > 100 ? request.abort() : request.ok());
