// Turns a device's terse reading into a clear one in Celsius, and raises an alert when it is too hot.

import pubnub from 'pubnub';

const ALERT_CELSIUS = 80;

/** @type {Sluice.MessageHandler} */
export default async function (request) {
  const { id, t, unit = 'C' } = request.message ?? {};
  if (typeof t !== 'number' || (unit !== 'C' && unit !== 'F')) {
    return request.abort('a reading needs a number t, in unit C or F');
  }

  const celsius = Math.round((unit === 'F' ? ((t - 32) * 5) / 9 : t) * 10) / 10;
  request.message = { sensor: id, celsius };
  if (celsius >= ALERT_CELSIUS) await pubnub.publish({ channel: 'alerts', message: request.message });
  return request.ok();
}
