import dayjs from 'dayjs';
import utc from 'dayjs/plugin/utc.js';

dayjs.extend(utc);
const euros = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'EUR' });

/** @param {Order} order */
export default (order) => {
  const placed = dayjs.utc(order.createdAt);
  const due = placed.add(3, 'day').endOf('day');
  return {
    placed: placed.format('dddd D MMMM YYYY, HH:mm'),
    due: due.format('YYYY-MM-DD'),
    hours: due.diff(placed, 'hour'),
    lines: order.items.map((item) => `${item.name}: ${euros.format(item.price * item.quantity)}`),
  };
};
