// Posts each notice to the team's chat. GitHub has had its answer by now, so a slow chat does not hold it up.

import vault from 'vault';
import type { Notice } from './routes.ts';

/** Anyone can open an issue, and a chat such as Slack reads `<!channel>` in its title as a call to everyone. */
const escape = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

const notify: Sluice.AfterHandler<Notice> = async (request) => {
  const chatUrl = await vault.get('CHAT_URL');
  if (!chatUrl) throw new Error('the secret CHAT_URL is not set');

  const { title, url } = request.message;
  const reply = await fetch(chatUrl, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ text: escape(`${title} ${url}`) }),
  });
  // Throwing is how to ask for a retry.
  if (!reply.ok) throw new Error(`the chat answered ${reply.status}`);
  return request.ok();
};

export default notify;
