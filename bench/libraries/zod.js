import { z } from 'zod';

const item = z.object({
  productId: z.string().regex(/^sku-\d+$/),
  name: z.string().min(1).max(200),
  price: z.number().positive(),
  quantity: z.number().int().min(1),
  attributes: z.array(z.enum(['bulk', 'fragile', 'gift'])),
});

const schema = z.object({
  orderId: z.string().startsWith('ord-'),
  customerId: z.string(),
  createdAt: z.iso.datetime(),
  shipping: z.object({
    priority: z.enum(['standard', 'express']),
    address: z.object({ street: z.string(), city: z.string(), zip: z.string(), country: z.string().length(2) }),
  }),
  items: z.array(item).min(1),
  tags: z.array(z.string()).default([]),
});

/** @param {unknown} order */
export default (order) => schema.parse(order);
