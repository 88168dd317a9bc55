import catalogue from 'catalogue';

export default (request, response) => response.send({ price: catalogue.price(request.params.sku) });
