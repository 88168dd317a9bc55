// Light or dark: as the system is, unless the user has chosen.

import { select } from './widgets.js';

const KEY = 'sluice-theme';

export function applyTheme() {
  document.documentElement.dataset.theme = localStorage.getItem(KEY) ?? 'system';
}

export function themeSelect() {
  const choices = [
    ['system', 'System theme'],
    ['light', 'Light'],
    ['dark', 'Dark'],
  ];
  const element = select('Theme', choices, localStorage.getItem(KEY) ?? 'system', () => {
    localStorage.setItem(KEY, element.value);
    applyTheme();
  });
  return element;
}
