/**
 * The work that every runtime is timed on.
 * @param {{ items: { productId: string, price: number, quantity: number }[], total?: number, expensive?: string[] }} order
 */
export function summarise(order) {
  order.total = order.items.reduce((sum, item) => sum + item.price * item.quantity, 0);
  order.expensive = order.items.filter((item) => item.price > 100).map((item) => item.productId);
  return order;
}
