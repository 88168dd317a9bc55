// Masks rude words, reports them to the moderators, and mutes whoever keeps using them.

import kvstore from 'kvstore';
import pubnub from 'pubnub';
import { RUDE_WORDS } from './words.js';

const MAX_NAME_LENGTH = 24;
const MAX_STRIKES = 3;
const STRIKE_MINUTES = 10;

/** @param {string} text */
const mask = (text) => text.replace(/\p{L}+/gu, (word) => (RUDE_WORDS.has(word.toLowerCase()) ? '****' : word));

/** @type {Sluice.MessageHandler<{ text: string }>} */
export default async (request) => {
  const name = request.params.uuid?.trim();
  if (!name || name.length > MAX_NAME_LENGTH || mask(name) !== name) {
    return request.abort(`Choose a polite name of up to ${MAX_NAME_LENGTH} characters.`);
  }

  const strikes = `strikes:${name}`;
  if ((await kvstore.getCounter(strikes)) >= MAX_STRIKES) return request.abort('You are muted for a few minutes.');

  const { text } = request.message;
  request.message.text = mask(text);
  if (request.message.text !== text) {
    // The counter expires by itself, and the mute ends with it.
    const strike = await kvstore.incrCounter(strikes, 1, STRIKE_MINUTES);
    await pubnub.publish({ channel: 'moderation', message: { name, text, strike } });
  }
  return request.ok();
};
