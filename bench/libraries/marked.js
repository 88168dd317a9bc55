import { marked } from 'marked';

/** @param {Order} order */
export default (order) => ({
  html: marked.parse(`# Order ${order.orderId}

Thank you! It goes to **${order.shipping.address.city}** by _${order.shipping.priority}_ post.

- ${order.items[0].name}
- ${order.items[1].name}

See [your account](https://example.com/${order.customerId}) or quote \`${order.orderId}\`.`),
});
