/** The recipes that upload, wait and download, against `npm run local` and with the settings that it prints. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { rmSync, utimesSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { INPUT_BUCKET } from '../../infra/local/environment.ts';
import { eventFor } from '../../src/batch/connect/solver-function.ts';
import { checkBytes, generateBytes } from '../../src/index.ts';
import { textOf } from '../support/manual.ts';
import { checkout, environment, paste, recipes } from './terminal.ts';

const BAD_INPUT = '2 2 0\n';
const LAST_YEAR = new Date(Date.now() - 365 * 86_400_000);

/** A grid of the judge's full size, and its rows upside down: as many bytes, but another answer. */
function twoVersions(family: string): Buffer[] {
  const [header, ...rows] = Buffer.from(generateBytes({ family, n: 600, m: 500, q: 1 }))
    .toString()
    .trimEnd()
    .split('\n');
  return [rows, rows.toReversed()].map((lines) => Buffer.from(`${[header, ...lines].join('\n')}\n`));
}

/** As `mv a.in.bak a.in` leaves it. */
function restore(name: string, data: Uint8Array | string): void {
  checkout.write(name, data);
  utimesSync(checkout.path(name), LAST_YEAR, LAST_YEAR);
}

/** A new pipeline, and a shell into which its settings are pasted. */
async function startLocal() {
  for (const name of ['tests', 'answers']) rmSync(checkout.path(name), { recursive: true, force: true });
  const options = { cwd: checkout.cwd, env: environment(), detached: true, stdio: ['ignore', 'pipe', 'inherit'] };
  const server = spawn('npm', ['run', 'local', '--', '--port', '0'], options);
  const stop = () => process.kill(-server.pid, 'SIGKILL');
  process.on('exit', stop);
  let settings = '';
  for await (const line of createInterface(server.stdout)) {
    if (/^ +(export |IN=)/.test(line)) settings += `${line}\n`;
    if (line.includes('IN=')) break;
  }
  server.stdout.resume();
  assert.match(settings, /AWS_ENDPOINT_URL=http:\/\/127\.0\.0\.1:/);
  const shell = (text: string, expected = 0) => paste(settings + text, environment(), expected);
  return {
    shell,
    upload: (key: string, data: string) => shell(`printf '${data}' | aws s3 cp - s3://$IN/${key}`),
    [Symbol.dispose]() {
      process.off('exit', stop);
      stop();
      rmSync(checkout.path('local-outputs.json'));
    },
  };
}

async function expectAccepted(tests: string, count: number): Promise<void> {
  const { code, stdout, stderr } = await checkout.highway2(['check', tests, 'answers', '--json']);
  const verdicts = JSON.parse(stdout).cases.map(({ verdict }) => verdict);
  assert.deepEqual([code, verdicts], [0, Array(count).fill('accepted')], stderr);
}

export const LOCAL_STEPS = {
  async "the README's recipe answers a.in beside a rejected a.in.bak, and again once an older file is restored"() {
    using local = await startLocal();
    const [recipe] = recipes('README.md', 'highway2', 's3 cp');
    await local.upload('a.in.bak', BAD_INPUT);
    const versions = twoVersions('dense');
    for (const [at, input] of versions.entries()) {
      restore('a.in', input);
      // The answer follows the lines of the upload and of `status`.
      const answer = Buffer.from(/^\d+\n.*/ms.exec(await local.shell(recipe))?.[0] ?? '');
      assert.equal(checkBytes(input, answer).verdict, 'accepted');
      assert.notEqual(checkBytes(versions[1 - at], answer).verdict, 'accepted');
    }
    restore('a.in', BAD_INPUT);
    assert.doesNotMatch(await local.shell(recipe, 1), /^\d+$/m);
  },

  async 'the folder recipe answers full-size grids beside other keys, and again once older files are restored'() {
    using local = await startLocal();
    const [recipe] = recipes('docs/operating.md', 'With the AWS CLI');
    for (const key of ['a.in.bak', 'round-10/a.in']) await local.upload(key, BAD_INPUT);
    checkout.write('tests/a.in.bak', BAD_INPUT);
    const files = { 'a.in': twoVersions('dense'), 'b.in': twoVersions('waves'), 'sub/c d.in': twoVersions('uniform') };
    for (const version of [0, 1]) {
      for (const [name, versions] of Object.entries(files)) restore(`tests/${name}`, versions[version]);
      await local.shell(recipe);
      await expectAccepted('tests', 3);
    }
  },

  async 'the folder recipe stops at a bad input, and goes on as its page says'() {
    using local = await startLocal();
    const [recipe] = recipes('docs/operating.md', 'With the AWS CLI');
    const removal = /`(aws s3 rm [^`]*\/bad\.in)`/.exec(textOf('docs/operating.md', 'With the AWS CLI'));
    assert.ok(removal, 'the page does not say how to withdraw bad.in');
    checkout.write('tests/a.in', checkout.read('test/cases/staircase.in'));
    checkout.write('tests/bad.in', BAD_INPUT);
    assert.match(await local.shell(recipe, 1), /^rejected +round-1\/bad\.in: line/m);
    rmSync(checkout.path('tests/bad.in'));
    await local.shell(removal[1]);
    await local.shell(recipe);
    await expectAccepted('tests', 1);
  },

  async 'a failed job of the folder recipe is run again on this machine'() {
    using local = await startLocal();
    checkout.write('tests/a.in', checkout.read('test/cases/staircase.in'));
    await local.shell(recipes('docs/operating.md', 'With the AWS CLI')[0]);
    const Body = JSON.stringify({ requestPayload: eventFor(INPUT_BUCKET, 'round-1/a.in') });
    checkout.write('failed.json', JSON.stringify({ Messages: [{ Body }] }));
    const printed = await local.shell(recipes('docs/monitoring.md', 'When an alarm fires', 'npm run invoke')[0]);
    assert.ok(printed.includes(`round-1/a.out\n${checkout.read('test/cases/staircase.out')}`), printed);
  },

  async 'each line of the blocks on submit, status and retry works'() {
    using local = await startLocal();
    checkout.write('tests/a.in', checkout.read('test/cases/staircase.in'));
    const blocks = [
      [...recipes('README.md', 'Batches'), 'test/cases', 4],
      [...recipes('docs/operating.md', 'Running batches'), 'tests', 1],
    ];
    for (const [block, tests, count] of blocks) {
      for (const line of block.trimEnd().split('\n')) {
        if (/--out|npm start/.test(line)) rmSync(checkout.path('answers'), { recursive: true, force: true });
        await local.shell(line);
        await expectAccepted(tests, count);
      }
    }
  },
};
