import { h } from './dom.js';
import { signIn } from './session.js';
import { field, form, problem } from './widgets.js';

/** @param {string} why What was wrong with the last token, if anything. */
export function signInPage(why) {
  const token = h('input', { type: 'password', required: true, autocomplete: 'off' });
  queueMicrotask(() => token.focus());
  return h(
    'main',
    'card sign-in',
    form(
      () => signIn(token.value.trim()),
      h('h1', 'brand', h('img', { src: 'console/icon.svg', alt: '' }), 'Sluice'),
      field('Admin token', token),
      why !== '' && problem(why),
      !crossOriginIsolated &&
        h(
          'p',
          'muted',
          "Without HTTPS, the network and this server's other pages can read the token, and a reload signs you out.",
        ),
      h('button', 'primary', 'Sign in'),
      h(
        'p',
        'muted',
        'The token is in ',
        h('code', {}, 'admin.token'),
        " in the server's data folder, which is ",
        h('code', {}, '.sluice'),
        ' in the project by default. If the server has ',
        h('code', {}, 'SLUICE_ADMIN_TOKEN'),
        ' set, use that.',
      ),
    ),
  );
}
