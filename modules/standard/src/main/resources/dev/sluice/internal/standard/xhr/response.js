// @ts-expect-error A module of Sluice, which tsc takes for a package.
module.exports = require('fetch').Response;
