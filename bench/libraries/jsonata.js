import jsonata from 'jsonata';

const summary = jsonata('{ "total": $sum(items.(price * quantity)), "expensive": items[price > 100].productId }');

/** @param {Order} order */
export default (order) => summary.evaluate(order);
