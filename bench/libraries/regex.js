// A list of 1,500 made-up words, as a chat filter has.
let seed = 1;
/** @param {number} below */
const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
const newWord = () => Array.from({ length: 4 + random(6) }, () => String.fromCharCode(97 + random(26))).join('');
const words = Array.from({ length: 1500 }, newWord);
const banned = new RegExp(`\\b(?:${words.join('|')})\\b`, 'gi');

/** @param {Order} order */
export default (order) => {
  const text = order.items
    .map(
      (item, index) =>
        `Please send ${item.name} to ${order.shipping.address.city}, you ${words[index * 250]}, and soon.`,
    )
    .join(' ');
  return { text: text.slice(0, 400).replace(banned, (word) => '*'.repeat(word.length)) };
};
