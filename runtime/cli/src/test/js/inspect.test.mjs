// InspectTest starts the server, and has the project's files.

import CDP from 'chrome-remote-interface';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { SourceMap } from 'node:module';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';

const { SLUICE_URL, DEBUGGER_URL, PROJECT } = process.env;
const urlOf = (file) => pathToFileURL(`${PROJECT}/${file}`).href;
const order = (price) => fetch(`${SLUICE_URL}/fn/total`, { method: 'POST', body: JSON.stringify({ price }) });

/** Finds the server as Chrome and VS Code do, by its port. */
async function attach() {
  const [target] = await CDP.List({ host: '127.0.0.1', port: new URL(DEBUGGER_URL).port });
  assert.equal(new URL(target.webSocketDebuggerUrl).pathname, new URL(DEBUGGER_URL).pathname);
  const client = await CDP({ target: DEBUGGER_URL, local: true });
  const scripts = [];
  client.Debugger.scriptParsed((script) => scripts.push(script));
  await client.Runtime.enable();
  await client.Debugger.enable();
  await client.Runtime.runIfWaitingForDebugger();
  return { client, scripts };
}

test('breakpoints, steps and values are in the files as they were written', async () => {
  const { client, scripts } = await attach();
  const { Debugger } = client;
  /** Does something that ends in a pause, and gives the frame. */
  const until = async (action) => (await Promise.all([Debugger.paused(), action()]))[0].callFrames[0];
  const placeOf = ({ location }) => [
    scripts.find(({ scriptId }) => scriptId === location.scriptId).url,
    location.lineNumber + 1,
  ];
  const evaluate = async ({ callFrameId }, expression) =>
    (await Debugger.evaluateOnCallFrame({ callFrameId, expression })).result.value;

  await Debugger.setBreakpointByUrl({ url: urlOf('total.ts'), lineNumber: 7 });
  let reply;
  let frame = await until(() => void (reply = order(5)));
  assert.deepEqual(placeOf(frame), [urlOf('total.ts'), 8]);
  assert.equal(await evaluate(frame, 'order.price'), 5);

  const { sourceMapURL } = scripts.find(({ url }) => url === urlOf('total.ts'));
  const map = await (await fetch(sourceMapURL)).json();
  assert.deepEqual(map.sourcesContent, [readFileSync(`${PROJECT}/total.ts`, 'utf8')]);
  const original = new SourceMap(map).findEntry(frame.location.lineNumber, frame.location.columnNumber);
  assert.deepEqual([original.originalSource, original.originalLine], [urlOf('total.ts'), 7]);

  // More CPU time, and more time, than the function may take.
  await evaluate(frame, '(() => { for (const end = Date.now() + 2300; Date.now() < end; ); })()');

  frame = await until(() => Debugger.stepOver());
  assert.deepEqual(placeOf(frame), [urlOf('total.ts'), 9]);
  assert.equal(await evaluate(frame, 'net'), 10);
  frame = await until(() => Debugger.stepInto());
  assert.deepEqual(placeOf(frame), [urlOf('tax.js'), 2]);
  await Debugger.resume();
  assert.deepEqual(await (await reply).json(), { gross: 30 });

  assert.equal((await order(-1)).status, 500, 'a runaway is stopped all the same');

  // In the sandbox that replaced it. A debugger that leaves lets the script go on.
  await until(() => void (reply = order(1)));
  await client.close();
  assert.deepEqual(await (await reply).json(), { gross: 6 });
  await (await attach()).client.close();
});

test('a name that was pointed at this machine is not answered', async () => {
  const options = {
    host: '127.0.0.1',
    port: new URL(DEBUGGER_URL).port,
    path: '/json',
    headers: { host: 'example.com' },
  };
  const reply = await new Promise((resolve) => get(options, resolve));
  assert.equal(reply.resume().statusCode, 403);
});
