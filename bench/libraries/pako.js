import { deflate } from 'pako';

/** @param {Order} order */
export default (order) => {
  const packed = deflate(JSON.stringify(order));
  return { bytes: packed.length, sum: packed.reduce((sum, byte) => sum + byte, 0) };
};
