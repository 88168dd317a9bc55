import _ from 'lodash';

/** @param {Order} order */
export default (order) => {
  const copy = _.cloneDeep(order);
  const groups = _.groupBy(copy.items, (item) => item.attributes[0]);
  return {
    ..._.omit(copy, 'items'),
    groups: _.mapValues(groups, (items) => _.orderBy(items, ['price'], ['desc'])),
    total: _.sumBy(copy.items, (item) => item.price * item.quantity),
  };
};
