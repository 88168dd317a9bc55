// Adds exact totals to an order, with the Java module beside this file.

const money = require('money');

export default (request) => {
  request.message.total = money.total(request.message.lines, 19);
  return request.ok();
};
