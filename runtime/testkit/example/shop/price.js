import catalogue from 'catalogue';

export default (request) => {
  const price = catalogue.price(request.message.sku);
  if (price === null) return request.abort('no such product');
  request.message.total = price * request.message.quantity;
  return request.ok();
};
