// Not the global, which the script may have replaced.
module.exports = (async () => {})().constructor;
