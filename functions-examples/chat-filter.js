// Keeps a chat civil: refuses empty and overlong messages, masks rude words and removes links.

const MAX_LENGTH = 500;
const RUDE_WORDS = /\b(darn|heck|idiot)\b/gi;
const LINKS = /\bhttps?:\/\/\S+/gi;

/** @type {Sluice.MessageHandler} */
export default (request) => {
  const text = request.message?.text;
  if (typeof text !== 'string' || text.trim() === '') return request.abort('a chat message needs some text');
  if (text.length > MAX_LENGTH) return request.abort(`a chat message may have up to ${MAX_LENGTH} characters`);

  request.message.text = text.replace(LINKS, '[link removed]').replace(RUDE_WORDS, (word) => '*'.repeat(word.length));
  return request.ok();
};
