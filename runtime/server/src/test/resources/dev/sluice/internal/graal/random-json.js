// Holds the quick JSON functions against the engine's own, on seeded random texts. Gives the first difference.
(quickParse, quickStringify, seed, rounds) => {
  const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
  const pick = (choices) => choices[random(choices.length)];
  const times = (count, make) => Array.from({ length: count }, make);
  const digits = (count) => times(count, () => random(10)).join('');
  const space = () => pick(['', '', '', '', ' ', '\n\t', '\r\n']);

  const pieces = ['a', 'word', ' ', 'é', '€', '😀', '\x7f', '\u2028', '/', '\\n', '\\"', '\\\\', '\\/', '\\b\\f\\r\\t'];
  const string = () =>
    `"${times(random(5), () => pick([...pieces, '\\u0001', '\\u001F', '\\uD83D\\ude00'])).join('')}"`;
  const name = () =>
    random(8) ? `"${pick(['a', 'b', 'ab', 'id', '0', '7', '10', '__proto__', '', '\\u0061'])}"` : string();
  const number = () =>
    pick(['', '', '-']) +
    pick(['0', `${1 + random(9)}${digits(random(4))}`, `${1 + random(9)}${digits(random(22))}`, '2147483648']) +
    pick(['', '', `.${digits(1 + random(3))}`, `.${'0'.repeat(random(8))}${digits(1 + random(16))}`]) +
    pick(['', '', '', '', `${pick(['e', 'E'])}${pick(['', '+', '-'])}${digits(1 + random(3))}`]);
  const value = (depth) =>
    space() +
    pick([
      number,
      string,
      () => pick(['true', 'false', 'null']),
      () => `[${times(depth && random(6), () => value(depth - 1))}${space()}]`,
      ...times(2, () => () => `{${times(depth && random(12), () => `${name()}${space()}:${value(depth - 1)}`)}}`),
    ])() +
    space();

  const exactly = (data) =>
    JSON.stringify(data, (_, each) => (typeof each === 'number' ? [`${each}`, 1 / each > 0] : each));
  const engineParse = (text) => {
    try {
      return JSON.parse(text);
    } catch {
      return undefined;
    }
  };

  for (let round = 0; round < rounds; round++) {
    const text = value(random(4));
    const read = quickParse(text);
    if (exactly(read) !== exactly(JSON.parse(text))) return `read ${text}`;
    // An edit changes how the engine stores a member, for the objects that are read later too.
    if (read?.a !== undefined) read[pick(['a', 'b', 'new'])] = pick([1, 1.5, 's', null, undefined, {}, 0.1 + 0.2]);
    if (read?.id !== undefined && random(4) === 0) delete read.id;
    if (quickStringify(read) !== JSON.stringify(read)) return `wrote ${JSON.stringify(read)}`;

    const at = random(text.length);
    const damaged = text.slice(0, at) + pick(['', '', ...'"\\,:{}[]-+.0eux\n\0\ud800']) + text.slice(at + random(2));
    const guess = quickParse(damaged);
    if (guess !== undefined && exactly(guess) !== exactly(engineParse(damaged))) return `accepted ${damaged}`;
  }
  return '';
};
