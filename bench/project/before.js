import { summarise } from './summarise.js';

/** @type {Sluice.MessageHandler} */
export default (request) => {
  summarise(request.message);
  return request.ok();
};
