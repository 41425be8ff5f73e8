/**
 * `npm run soak [-- FILES]`: a large batch through a pipeline with injected faults.
 *
 * One request in twenty fails, for the client and the function alike, and the function's process is
 * killed now and then. A fifth of the files are then overwritten while some events are lost outright.
 * After `retry`, no result may be missing, stale or wrong.
 */
import assert from 'node:assert/strict';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { mersenne } from 'pure-rand/generator/mersenne';
import { AsyncFunction } from '../../infra/local/async-function.ts';
import { LocalServer } from '../../infra/local/server.ts';
import { checkBytes, generateBytes } from '../../src/index.ts';
import { answerKeyOf } from '../../src/pipeline/keys.ts';
import { bucketsOf, md5 } from '../support/buckets.ts';
import { folderWith } from '../support/command.ts';
import { FORMS } from '../support/forms.ts';
import { bytes, FAMILY_NAMES, optionsFor } from '../support/grids.ts';
import { SERVER_ERROR, startProxy } from '../support/proxy.ts';

const FILES = Number(process.argv[2] ?? 5000);
const FAULTS = [SERVER_ERROR, { status: 503, code: 'SlowDown' }, 'reset', 'lost-reply', 'cut-body'];
const KILL_EVERY_MS = 2000;
const MAX_RETRIES = 5;

const generator = mersenne(2026);
const random = (low, high) => uniformInt(generator, low, high);
const pick = (items) => items[random(0, items.length - 1)];

function anyFile() {
  const kind = random(1, 500);
  if (kind <= 40) return { data: bytes(`3 3 1\n1 2 3\n4 ${random(0, 1e9)}.5 6\n`), good: false };
  if (kind <= 80) return { data: pick(Object.values(FORMS)), good: true };
  const [n, m] = kind === 500 ? [547, 548] : [random(2, 40), random(2, 40)];
  return {
    data: generateBytes({ ...optionsFor(pick(FAMILY_NAMES), n, m, random(0, 1e9)), q: random(0, 1) }),
    good: true,
  };
}

const files = new Map(
  Array.from({ length: FILES }, (_, at) => [
    `${pick(['a', 'B', 'c d', 'ż+'])}/${pick(['t', 'T', '_'])}${at}${pick(['.in', '.in', '.txt', ''])}`,
    anyFile(),
  ]),
);
using folder = folderWith(Object.fromEntries([...files].map(([name, { data }]) => [`t/${name}`, data])));

const tally = { requests: 0, faults: 0, kills: 0, failedEvents: 0, eventsLost: 0 };
const server = await LocalServer.start();
const proxy = await startProxy(server.target.endpoint);
proxy.intercept = () => {
  tally.requests++;
  if (random(1, 20) > 1) return undefined;
  tally.faults++;
  return pick(FAULTS);
};
const solver = new AsyncFunction({ endpoint: proxy.endpoint, onFailure: () => tally.failedEvents++ });
let losing = false;
let events = 0;
server.onEvent = (event) => {
  events++;
  if (losing && random(1, 10) === 1) tally.eventsLost++;
  else solver.enqueue(event);
};
const killer = setInterval(() => {
  pick(solver.sandboxes).kill();
  tally.kills++;
}, KILL_EVERY_MS);

const { inputBucket, outputBucket, functionName } = server.target;
const target = ['--input-bucket', inputBucket, '--output-bucket', outputBucket, '--function', functionName];
async function highway2(...args) {
  const { stdout, stderr } = await folder.highway2([
    ...args,
    ...target,
    '--endpoint',
    proxy.endpoint,
    '--timeout',
    '15',
  ]);
  assert.doesNotMatch(stderr, /^highway2:/m);
  if (!args.includes('--json')) console.log(`${args[0]}: ${stdout.trimEnd().split('\n').at(-1)}`);
  return stdout;
}

const begin = performance.now();
await highway2('submit', 't', '--out', 'out');

const { put, read, report, keys } = bucketsOf(server);
losing = true;
for (const name of [...files.keys()].filter((_, at) => at % 5 === 0)) {
  files.set(name, anyFile());
  folder.write(`t/${name}`, files.get(name).data);
  await put(name, files.get(name).data);
}
for (let seen = -1; seen !== events; await new Promise((resolve) => setTimeout(resolve, 500))) seen = events;
losing = false;

for (let retries = 0; ; retries++) {
  await solver.idle();
  const { counts } = JSON.parse(await highway2('status', '--json'));
  console.log(`status: ${JSON.stringify(counts)}`);
  if (counts.stale + counts.unanswered === 0) break;
  assert.ok(retries < MAX_RETRIES, 'retry does not converge');
  await highway2('retry');
}

// The buckets first, since submitting again would repair what retry had missed.
for (const [name, { data, good }] of files) {
  const { status, input } = await report(name);
  assert.deepEqual([status, input.etag], [good ? 'solved' : 'rejected', md5(data)], name);
  const answer = await read(answerKeyOf(name));
  assert.equal(answer && checkBytes(data, bytes(answer)).verdict, good ? 'accepted' : undefined, name);
}
await highway2('submit', 't', '--out', 'out');
const saved = folder.list('out').filter((name) => !name.endsWith('.stale'));
assert.deepEqual(saved, (await keys('')).sort());
for (const name of saved) assert.equal(folder.read(`out/${name}`), await read(name), name);

clearInterval(killer);
solver.close();
proxy.close();
await server.close();
console.log(
  `None of ${FILES} is missing, stale or wrong, after ${Math.round((performance.now() - begin) / 1000)} s.`,
  tally,
);
