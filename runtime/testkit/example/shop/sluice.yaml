functions:
  price: { file: price.js, trigger: before-publish, channel: orders.* }
  quote: { file: quote.js, trigger: request, path: quote }
