/** The message that is measured. */
interface Order {
  orderId: string;
  customerId: string;
  createdAt: string;
  shipping: { priority: string; address: { street: string; city: string; zip: string; country: string } };
  items: { productId: string; name: string; price: number; quantity: number; attributes: string[] }[];
  tags: string[];
}
