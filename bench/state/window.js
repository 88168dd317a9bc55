/** @type {Sluice.WindowHandler} */
export default (event) => (event.messages.some(({ celsius }) => celsius > 100) ? event.abort() : event.ok());
