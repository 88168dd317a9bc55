// The frame around the screens, and which of them the address names.

import { Activity } from './activity.js';
import { channelsScreen } from './channels.js';
import { clientsScreen } from './clients.js';
import { connectorsScreen, isInTrouble } from './connectors.js';
import { deadLettersScreen } from './dead-letters.js';
import { fill, h, setText, svg } from './dom.js';
import { finderScreen } from './finder.js';
import { count } from './format.js';
import { functionsScreen } from './functions.js';
import { adoptTokenFromAddress, session, signOut, token } from './session.js';
import { signInPage } from './sign-in.js';
import { secretsScreen } from './secrets.js';
import { storageScreen } from './storage.js';
import { applyTheme, themeSelect } from './theme.js';
import { versionsScreen } from './versions.js';
import { button, toasts } from './widgets.js';

/**
 * @typedef {object} Visit
 * @property {Activity} activity
 * @property {string} subject What follows the screen's name in the address.
 * @property {string} view What follows the subject.
 * @property {AbortSignal} signal Aborts when the user leaves.
 */

/** @type {{id: string, title: string, build: (visit: Visit) => HTMLElement[], icon: string}[]} */
const SCREENS = [
  { id: 'functions', title: 'Functions', build: functionsScreen, icon: 'M1.5 8.5h3l2-5.5 3 10 2-4.5h3' },
  { id: 'channels', title: 'Channels', build: channelsScreen, icon: 'M2 5h11l-2.5-2.5M14 11H3l2.5 2.5' },
  {
    id: 'clients',
    title: 'Clients',
    build: clientsScreen,
    icon: 'M8 2.5a2.5 2.5 0 100 5 2.5 2.5 0 000-5M3 13.5a5 3.5 0 0110 0',
  },
  {
    id: 'connectors',
    title: 'Connectors',
    build: connectorsScreen,
    icon: 'M6 2v3M10 2v3M4 5h8v2a4 4 0 01-8 0zM8 11v3',
  },
  { id: 'versions', title: 'Versions', build: versionsScreen, icon: 'M8 2l6 3.5L8 9 2 5.5zM2 10l6 3.5 6-3.5' },
  { id: 'storage', title: 'Storage', build: storageScreen, icon: 'M2.5 2.5h11v4h-11zM2.5 9.5h11v4h-11z' },
  { id: 'secrets', title: 'Secrets', build: secretsScreen, icon: 'M3.5 7h9v6.5h-9zM5.5 7V5a2.5 2.5 0 015 0v2' },
  { id: 'dead-letters', title: 'Dead letters', build: deadLettersScreen, icon: 'M2 3.5h12v9H2zM2 4l6 5 6-5' },
  {
    id: 'jsonpath',
    title: 'JSONPath',
    build: finderScreen,
    icon: 'M7 2.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9M10.5 10.5L14 14',
  },
];

let signedIn = new AbortController();

/** @param {string} why */
function start(why) {
  signedIn.abort();
  signedIn = new AbortController();
  if (token() === null) {
    document.title = 'Sign in · Sluice';
    fill(document.body, signInPage(why));
  } else {
    showConsole(signedIn.signal);
  }
}

/** @param {AbortSignal} signal */
function showConsole(signal) {
  const activity = new Activity();
  const [main, banner, letters, troubles] = [
    h('main', 'stack'),
    h('p', { class: 'banner', role: 'alert' }),
    h('span', 'badge bad'),
    h('span', 'badge bad'),
  ];
  const links = SCREENS.map(({ id, title, icon }) =>
    h(
      'a',
      { href: `#/${id}` },
      svg('svg', { viewBox: '0 0 16 16', 'aria-hidden': 'true' }, svg('path', { d: icon })),
      title,
      id === 'dead-letters' && letters,
      id === 'connectors' && troubles,
    ),
  );
  fill(
    document.body,
    h(
      'aside',
      {},
      h('div', 'brand', h('img', { src: 'console/icon.svg', alt: '' }), 'Sluice'),
      h('nav', {}, links),
      h('footer', {}, themeSelect(), button('Sign out', leave)),
    ),
    h('div', 'page', banner, main),
    toasts,
  );

  activity.addEventListener('change', () => {
    const total = [...(activity.status?.functions ?? []), ...activity.connectors].reduce(
      (sum, each) => sum + each.deadLetters,
      0,
    );
    setText(letters, total ? count(total) : '');
    setText(troubles, String(activity.connectors.filter(isInTrouble).length || ''));
    setText(banner, activity.trouble && `${activity.trouble} What you see may be out of date. Trying again…`);
  });
  void activity.poll(signal);

  let visit = new AbortController();
  function navigate() {
    visit.abort();
    visit = new AbortController();
    const [, id, rest = '', view = ''] = location.hash.split('/');
    const screen = SCREENS.find((each) => each.id === id) ?? SCREENS[0];
    const subject = new URLSearchParams(`subject=${rest}`).get('subject') ?? '';
    links.forEach((link, index) => (link.ariaCurrent = SCREENS[index] === screen ? 'page' : null));
    // On a phone, the links are in one row that scrolls.
    links[SCREENS.indexOf(screen)].scrollIntoView({ block: 'nearest', inline: 'center' });
    document.title = `${subject || screen.title} · Sluice`;
    fill(main, screen.build({ activity, subject, view, signal: AbortSignal.any([signal, visit.signal]) }));
    main.querySelector('h1')?.focus();
  }
  addEventListener('hashchange', navigate, { signal });
  navigate();
}

/** Loading the page again also forgets the drafts and messages that screens hold. */
function leave() {
  signOut();
  location.reload();
}

applyTheme();
session.addEventListener('change', (event) => start(/** @type {CustomEvent<string>} */ (event).detail));
addEventListener('hashchange', adoptTokenFromAddress);
if (!adoptTokenFromAddress()) start('');
