/** The recipes that upload, wait and download, against `npm run local` and with the settings that it prints. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { rmSync, utimesSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { INPUT_BUCKET } from '../../infra/local/environment.ts';
import { checkBytes, generateBytes } from '../../src/index.ts';
import { codeSpans, outputShownFor } from '../support/manual.ts';
import { expectAsShown, recipes } from './blocks.ts';
import { checkout, cleanCheckout } from './checkout.ts';
import { environment, paste, SHELL } from './terminal.ts';

const OPERATING = 'docs/operating.md';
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
async function startLocal(env = environment()) {
  // Both shells run at once, so neither can have the default port.
  const command = `${recipes('docs/local.md', 'A pipeline that stays up')[0].trim()} -- --port 0`;
  const options = { cwd: checkout.cwd, env, detached: true, stdio: ['ignore', 'pipe', 'inherit'] };
  const server = spawn(SHELL, ['-c', command], options);
  const stop = () => process.kill(-server.pid, 'SIGKILL');
  process.on('exit', stop);
  let printed = '';
  for await (const line of createInterface(server.stdout)) {
    printed += `${line}\n`;
    if (line.endsWith('.out -')) break;
  }
  server.stdout.resume();
  const [batch, settings, example] = printed.match(/(^ {2}.*\n)+/gm);
  assert.match(settings, /^( +export .*\n){2}$/);
  const shell = (text: string, expected = 0) => paste(settings + text, { env, expected });
  return {
    batch,
    settings,
    example,
    shell,
    upload: (key: string, data: string) => shell(`printf '${data}' | aws s3 cp - s3://${INPUT_BUCKET}/${key}`),
    [Symbol.dispose]() {
      process.off('exit', stop);
      stop();
    },
  };
}

async function expectAccepted(tests: string, count: number, folder = 'answers'): Promise<void> {
  const { code, stdout, stderr } = await checkout.highway2(['check', tests, folder, '--json']);
  const verdicts = JSON.parse(stdout).cases.map(({ verdict }) => verdict);
  assert.deepEqual([code, verdicts], [0, Array(count).fill('accepted')], stderr);
}

/** With the reader's own files in place of the samples. */
const fileRecipe = () => recipes('README.md', 'highway2', 's3 cp')[0].replace('test/cases/example-1.in', 'a.in');
const folderRecipe = () => recipes(OPERATING, 'With the AWS CLI')[0].replace('test/cases', 'tests');

export const LOCAL_STEPS = {
  async "the README's first screen, from top to bottom"() {
    cleanCheckout();
    const answer = checkout.read('test/cases/example-1.out');
    const [start, invoke, upload] = ['npm ci', 'invoke', 's3 cp'].flatMap((word) =>
      recipes('README.md', 'highway2', word),
    );
    assert.match(await paste(start), /^<npm><ci>$.*Results are in answers\n<npm><test>\n$/ms);
    assert.ok((await paste(invoke)).endsWith(answer));
    const [, ...shown] = outputShownFor('README.md', invoke).trimEnd().split('\n');
    const column = (at: number) => shown.map((line) => `${line.split(/ {2,}/)[at]}\n`).join('');
    assert.deepEqual([column(0), column(1)], [checkout.read('test/cases/example-1.in'), answer]);

    using local = await startLocal();
    assert.ok((await local.shell(upload)).endsWith(answer));
    await local.shell(codeSpans('README.md', 'highway2').find((span) => span.endsWith('retry')));
    rmSync(checkout.path('answers'), { recursive: true });
    await local.shell(codeSpans('README.md', 'Whole test sets').find((span) => span.includes('submit')));
    await expectAccepted('test/cases', 4);
  },

  async 'the commands that npm run local prints, for a user with dual-stack and FIPS endpoints'() {
    cleanCheckout();
    const env = environment({ AWS_USE_DUALSTACK_ENDPOINT: 'true', AWS_USE_FIPS_ENDPOINT: 'true' });
    using local = await startLocal(env);
    assert.match(await paste(local.batch, { env }), /4 inputs: 4 solved/);
    await expectAccepted('test/cases', 4);
    assert.ok((await local.shell(local.example)).endsWith(checkout.read('test/cases/example-1.out')));
  },

  async "the settings that npm run local prints add loopback to the user's exceptions to a proxy"() {
    cleanCheckout();
    using local = await startLocal();
    const exceptionsAfter = (before: string) => paste(`${before}\n${local.settings}printenv no_proxy`);
    assert.equal(await exceptionsAfter('export NO_PROXY=a.example'), '127.0.0.1,a.example\n');
    assert.equal(await exceptionsAfter('export NO_PROXY=a.example no_proxy=b.example'), '127.0.0.1,b.example\n');
    assert.equal(await exceptionsAfter("export NO_PROXY='*'"), '*\n');
    // The AWS CLI is behind a proxy in every step, so it gets through only by these settings.
    assert.match(await local.shell('aws s3 ls'), /highway2-input/);
    const withoutThem = await local.shell('no_proxy= aws s3 ls || echo refused');
    assert.match(withoutThem, /refused\n$/);
  },

  async 'operating.md, from top to bottom'() {
    cleanCheckout();
    using local = await startLocal();
    for (const block of recipes(OPERATING)) {
      expectAsShown(OPERATING, block, await local.shell(block));
      await expectAccepted('test/cases', 4);
    }
    await expectAccepted('test/cases', 4, 'results');
  },

  async "the README's recipe answers a.in beside a rejected a.in.bak, and again once an older file is restored"() {
    cleanCheckout();
    using local = await startLocal();
    await local.upload('a.in.bak', BAD_INPUT);
    const versions = twoVersions('dense');
    for (const [at, input] of versions.entries()) {
      restore('a.in', input);
      // The answer follows the lines of the upload and of `status`.
      const answer = Buffer.from(/^\d+\n.*/ms.exec(await local.shell(fileRecipe()))?.[0] ?? '');
      assert.equal(checkBytes(input, answer).verdict, 'accepted');
      assert.notEqual(checkBytes(versions[1 - at], answer).verdict, 'accepted');
    }
    restore('a.in', BAD_INPUT);
    assert.doesNotMatch(await local.shell(fileRecipe(), 1), /^\d+$/m);
  },

  async 'the folder recipe answers full-size grids beside other keys, and again once older files are restored'() {
    cleanCheckout();
    using local = await startLocal();
    for (const key of ['a.in.bak', 'round-10/a.in']) await local.upload(key, BAD_INPUT);
    checkout.write('tests/a.in.bak', BAD_INPUT);
    const files = { 'a.in': twoVersions('dense'), 'b.in': twoVersions('waves'), 'sub/c d.in': twoVersions('uniform') };
    for (const version of [0, 1]) {
      for (const [name, versions] of Object.entries(files)) restore(`tests/${name}`, versions[version]);
      await local.shell(folderRecipe());
      await expectAccepted('tests', 3, 'results');
      rmSync(checkout.path('results'), { recursive: true });
    }
  },

  async 'the folder recipe stops at a bad input, and goes on as its page says'() {
    cleanCheckout();
    using local = await startLocal();
    const removal = codeSpans(OPERATING, 'With the AWS CLI').find((span) => span.startsWith('aws s3 rm'));
    checkout.write('tests/a.in', checkout.read('test/cases/staircase.in'));
    checkout.write('tests/bad.in', BAD_INPUT);
    const printed = await local.shell([folderRecipe(), 'rm tests/bad.in', removal, folderRecipe()].join('\n'));
    assert.match(printed, /^rejected +round-1\/bad\.in: line/m);
    await expectAccepted('tests', 1, 'results');
  },

  async "the folder recipe overwrites no file of the user's"() {
    cleanCheckout();
    using local = await startLocal();
    checkout.write('tests/a.in', checkout.read('test/cases/staircase.in'));
    checkout.write('results/a.out', 'mine');
    assert.match(await local.shell(folderRecipe(), 1), /1 input: 1 solved.*mkdir.*results/s);
    assert.deepEqual([checkout.list('results'), checkout.read('results/a.out')], [['a.out'], 'mine']);
  },
};
