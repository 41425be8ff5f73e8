/** Fails one call from each place in the code that touches a file, and looks for a run that then tells a falsehood. */
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { INPUT_BUCKET, OUTPUT_BUCKET } from '../../infra/local/environment.ts';
import { startPipeline } from '../../infra/local/pipeline.ts';
import { groupBy } from '../../src/base/group-by.ts';
import { PACKERS } from '../support/archives.ts';
import { CLI, folderWith, run } from '../support/command.ts';
import { below, GZIPPED_IN, IN, OUT } from '../support/test-sets.ts';

const { server, close } = await startPipeline();
afterAll(close);
const PIPELINE = `--input-bucket ${INPUT_BUCKET} --output-bucket ${OUTPUT_BUCKET} --endpoint ${server.target.endpoint}`;

const JURY = OUT.replaceAll('\n', '\r\n');
const TESTS = { 't/1.in': IN, 't/more/big.grid': GZIPPED_IN };
const EARLIER = { 'out/1.out': JURY, 'out/more/big.grid.ans': OUT };
const OUTPUTS = { '1.out': OUT, 'more/big.grid.ans.gz': gzipSync(OUT) };
const numbered = (name, data) => Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [name.replace('N', n), data]));
const MANY = { ...numbered('t/N.in.gz', GZIPPED_IN), ...numbered('a/N.out.gz', gzipSync(OUT)) };
/** Unless all are asked for, one site in so many is tried, and the seed says which. */
const STEP = process.env.SWEEP === 'all' ? 1 : 8;
const SOLUTION = `#!/bin/sh\nprintf '${OUT}'\n`;

const BLAME =
  /^(No mark|missing|wrong|malformed|crashed|rejected|fault)\b|no mark|refused|damaged|no folder, zip|single file|no input|no such/m;
const CAUSE = /too many open files|an I\/O error|the disk is full|out of memory/;

async function runStaged(line, files, env) {
  using folder = folderWith({ 'tmp/.keep': '', ...files });
  using record = folderWith({ sites: '' });
  if (files.sol) chmodSync(folder.path('sol'), 0o755);
  const args = ['--require', join(import.meta.dirname, 'stage.cjs'), CLI, ...line.split(' ')];
  const settings = { ...process.env, TMPDIR: folder.path('tmp'), SITES: record.path('sites'), ...env };
  const { code, stdout, stderr } = await run(process.execPath, args, { cwd: folder.cwd, env: settings });
  return {
    code,
    stdout: stdout.replace(/ +\d+\.\d\d s( +\d+ MB)? */g, ' '),
    stderr,
    sites: record.read('sites').split('\n').slice(0, -1),
    files: new Map(folder.list('.').map((name) => [name, folder.read(name)])),
  };
}

function falsehoodIn({ code, stdout, stderr, files }, clean, before, { lasts }) {
  const said = stdout + stderr;
  for (const [name, text] of files) {
    const isKnown = [before, clean.files].some((known) => known.get(name) === text);
    if (!isKnown) return `leaves ${name} stray or in part`;
  }
  for (const [name, text] of before) {
    const isReplaced =
      files.get(name) === clean.files.get(name) && files.get(`${name}.stale`) === clean.files.get(`${name}.stale`);
    // If no rename works any more, a backup cannot be moved back.
    const isStuck = lasts && files.get(`${name}.stale`) === text && stderr.includes(`Moved ${name}`);
    if (files.get(name) !== text && !isReplaced && !isStuck) return `moves ${name}`;
  }
  if (code === 0) {
    const isDone = stdout === clean.stdout && [...clean.files].every(([name, text]) => files.get(name) === text);
    return isDone ? undefined : 'exits 0 with its work undone';
  }
  if (BLAME.test(said)) return 'blames a right file';
  if (/^\s+at /m.test(stderr)) return 'prints a stack';
  return CAUSE.test(said) ? undefined : 'does not name the cause';
}

test.concurrent.for([
  ['solve t --out out', { ...TESTS, ...EARLIER }, 1],
  ['solve t.tar --out new', { 't.tar': await PACKERS.tar(TESTS) }, 1],
  ['validate t', { ...TESTS, 't/download.zip': await PACKERS.zip(TESTS) }, 1],
  ['check t/1.in out/1.out', { ...TESTS, ...EARLIER }, 3],
  [
    'check t ann bob.zip cat.tgz',
    {
      ...TESTS,
      ...below('ann', OUTPUTS),
      'bob.zip': await PACKERS.zip(OUTPUTS),
      'cat.tgz': await PACKERS['tar.gz'](OUTPUTS),
    },
    3,
  ],
  ['check t ann --open-archives', { ...TESTS, 'ann/hw.zip': await PACKERS.zip(OUTPUTS) }, 3],
  ['explain t/1.in --svg empty.svg', { ...TESTS, 'empty.svg': '' }, 1],
  ['test t --time-limit 100 -- ./sol', { ...TESTS, sol: SOLUTION }, 1],
  [`submit t --out out ${PIPELINE}`, { ...TESTS, ...EARLIER }, 1],
  ['solve t --out new', MANY, 1, 'worker'],
  ['check t a', MANY, 3, 'worker'],
])('%s tells the truth', async ([line, files, errorCode, thread = 'main']) => {
  const env = thread === 'worker' ? { WITH_WORKERS: '1' } : {};
  const clean = await runStaged(line, files, env);
  expect(clean).toMatchObject({ code: 0 });
  const before = new Map(Object.entries({ 'tmp/.keep': '', ...files }).map(([name, data]) => [name, `${data}`]));
  const calls = groupBy(
    clean.sites.filter((site) => site.startsWith(thread)),
    String,
  );

  const falsehoods = [];
  let failed = 0;
  const choices = await fc.sample(fc.tuple(fc.nat(), fc.boolean()), { numRuns: calls.size });
  const tried = [...calls].filter((_, at) => at % STEP === choices[0][0] % Math.min(STEP, calls.size));
  for (const [at, [site, { length }]] of tried.entries()) {
    const staged = { site, skip: choices[at][0] % length, lasts: choices[at][1] };
    const result = await runStaged(line, files, { ...env, STAGED: JSON.stringify(staged) });
    failed += Number(result.sites.includes('failed'));
    const falsehood = [0, errorCode].includes(result.code)
      ? falsehoodIn(result, clean, before, staged)
      : `exits ${result.code}`;
    if (falsehood) falsehoods.push(`${site}: ${falsehood}\n${result.stdout}${result.stderr}`);
  }
  expect(falsehoods).toEqual([]);
  // Timing may keep a run from a site, but not from most.
  expect(failed).toBeGreaterThanOrEqual(tried.length / 2);
});
