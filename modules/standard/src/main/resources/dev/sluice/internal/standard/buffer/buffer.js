const web = require('web/platform');

module.exports = { ...require('node:buffer'), TextEncoder: web.TextEncoder, TextDecoder: web.TextDecoder };
