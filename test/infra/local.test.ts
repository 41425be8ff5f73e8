/** `npm start`, `npm run local` and `cdk synth`, end to end through the bundle. */
import { cpSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import config from '../../cdk.json' with { type: 'json' };
import { BUNDLE_ZIP } from '../../infra/bundle.ts';
import { AsyncFunction } from '../../infra/local/async-function.ts';
import { startPipeline } from '../../infra/local/pipeline.ts';
import { ROOT } from '../../infra/local/script.ts';
import { LocalServer } from '../../infra/local/server.ts';
import manifest from '../../package.json' with { type: 'json' };
import { checkBytes, generateBytes } from '../../src/index.ts';
import { bucketsOf, eventFor } from '../support/buckets.ts';
import { folderWith, localScript, run, until } from '../support/command.ts';
import { bytes, CASES_FOLDER, caseFile } from '../support/grids.ts';
import { startProxy } from '../support/proxy.ts';

describe.concurrent('npm start', () => {
  test('solves the samples and a full-size grid with k in the hundreds', async () => {
    using folder = folderWith();
    const { code, stdout, stderr } = await localScript('start', [], folder.cwd).done;
    expect([code, stdout.match(/^solved /gm).length]).toEqual([0, 5]);
    expect(stderr).not.toContain('does not apply');
    expect(stdout).toMatch(/dense-600x500\.in: k = \d{3}\n/);
    const input = generateBytes({ family: 'dense', n: 600, m: 500 });
    expect(checkBytes(input, bytes(folder.read('answers/dense-600x500.out'))).verdict).toBe('accepted');
  });

  test('takes paths from where the user stands, and fails if one is rejected', async () => {
    using folder = folderWith({ 'a.in': caseFile('example-2.in'), 'b.in': 'bad' });
    const { code, stdout } = await localScript('start', ['a.in', 'b.in'], folder.cwd).done;
    expect([code, stdout]).toEqual([1, expect.stringMatching(/^rejected {2}b\.in: line 1/m)]);
    expect(folder.read('answers/a.out')).toBe('3\n');
  });
});

test('a script names the settings that it does not apply', async () => {
  const context = { ...config.context, inputSuffix: '.in', inputPrefix: '', timeoutSeconds: 30 };
  using copy = folderWith({
    'cdk.json': JSON.stringify({ ...config, context }),
    'cdk.context.json': JSON.stringify({ memorySize: 512 }),
  });
  for (const name of ['src', 'lambda', 'infra', 'package.json'])
    cpSync(join(ROOT, name), copy.path(name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), copy.path('node_modules'));
  const args = [copy.path('infra/local/start.ts'), CASES_FOLDER, '--dry-run'];
  const lines = ['cdk.json: timeoutSeconds, inputSuffix', 'cdk.context.json: memorySize'];
  const stderr = lines.map((line) => `The local pipeline does not apply these settings of ${line}\n`).join('');
  expect(await run(process.execPath, args)).toMatchObject({ code: 0, stderr });
});

describe.concurrent('a flag that npm kept', () => {
  /** The real npm, on a copy of the scripts that leaves out their build. */
  function npm(line, files = {}) {
    const scripts = Object.fromEntries(
      ['start', 'local', 'invoke'].map((name) => [
        name,
        manifest.scripts[name].replace(/.* node (\S+)/, `node "${ROOT}/$1"`),
      ]),
    );
    const folder = folderWith({
      'package.json': JSON.stringify({ scripts }),
      '.npmrc': readFileSync(join(ROOT, '.npmrc')),
      't/a.in': caseFile('example-2.in'),
      ...files,
    });
    // The npm that runs the tests passes the project's setting on, and would hide a .npmrc that lacks it.
    const env = { ...process.env, npm_config_include: undefined };
    return run('npm', ['--silent', ...line.split(' ')], { cwd: folder.cwd, env }).finally(folder[Symbol.dispose]);
  }

  const LINES = [
    ['start -o mine', 'npm start -- --out mine'],
    ['start t --out=mine --overwrite', 'npm start -- t --out=mine --overwrite'],
    ['start t --include big*', 'npm start -- t --include=GLOB'],
    ['start --include=big* -- t', 'npm start -- t --include=GLOB'],
    ['start t --include dev', 'npm start -- t --include=dev'],
    ['start t --dry-run', 'npm start -- t --dry-run'],
    // The script cannot tell these two apart.
    ['start t -o mine', 'npm start -- ARGUMENTS'],
    ['start --out mine t', 'npm start -- ARGUMENTS'],
    ['start t --exclude=*.txt', "npm start -- t '--exclude=*.txt'"],
    ['start t --exclude a --out b', 'npm start -- ARGUMENTS'],
    ['run local --port 0', 'npm run local -- --port 0'],
    ['run invoke e.json --inputs=t', 'npm run invoke -- e.json --inputs=t'],
  ];
  test.for(process.env.SWEEP === 'all' ? LINES : LINES.slice(0, 3))(
    'refuses npm %s',
    async ([line, advice], { expect }) => {
      const { code, stdout, stderr } = await npm(line);
      expect([code, stdout, stderr.split('as in: ')[1]]).toEqual([2, '', `${advice}\n`]);
    },
  );

  test("is not one of npm's own settings, or one from .npmrc", async ({ expect }) => {
    const { code, stdout } = await npm('start --omit=optional -- t --include a* --dry-run', {
      '.npmrc': 'include=prod\nout=x\ndry-run=true\n',
    });
    expect([code, stdout]).toEqual([0, expect.stringContaining('Would take 1 file')]);
  });
});

test('npm run local serves the batch client with no flags or credentials, and no web page', async () => {
  using folder = folderWith();
  const { child, done } = localScript('serve', ['--port', '0'], folder.cwd);
  await until(() => existsSync(folder.path('local-outputs.json')) || child.exitCode !== null);
  const env = { AWS_EC2_METADATA_DISABLED: 'true', HOME: folder.cwd };
  const submitted = await folder.highway2(['submit', CASES_FOLDER, '--out', 'out'], { env });
  const { LocalEndpoint } = JSON.parse(folder.read('local-outputs.json')).Highway2Local;
  const fromPage = await fetch(`${LocalEndpoint}/highway2-input`, { headers: { origin: 'http://page.invalid' } });
  child.kill('SIGINT');

  expect([submitted.stdout, fromPage.status]).toEqual(['4 files: 4 solved. Results are in out\n', 403]);
  expect(await done).toMatchObject({ code: 0, stdout: expect.stringMatching(/s3 cp .*solved +staircase\.in: k = 5/s) });
  expect(existsSync(folder.path('local-outputs.json'))).toBe(false);
});

test('an empty upload with no Content-Type, as from the AWS CLI, is stored and reported', async () => {
  const { server, close } = await startPipeline();
  const { status } = await fetch(`${server.target.endpoint}/highway2-input/empty.in`, { method: 'PUT' });
  expect(status).toBe(200);
  const { report } = bucketsOf(server);
  await until(() => report('empty.in'));
  expect((await report('empty.in')).error.code).toBe('empty-file');
  await close();
});

test('every npm script that runs TypeScript says what to do on a Node that cannot', async () => {
  const guarded = ({ scripts }, name) =>
    scripts[name].startsWith('node infra/require-node.cjs && ') ||
    guarded({ scripts }, /^npm run --silent (\S+)/.exec(scripts[name])[1]);
  const names = Object.keys(manifest.scripts).filter((name) => /\.ts\b|vitest/.test(manifest.scripts[name]));
  expect(names.filter((name) => guarded(manifest, name))).toEqual(expect.arrayContaining(['start', 'test', ...names]));
  const { code, stderr } = await run(process.execPath, ['--no-strip-types', join(ROOT, 'infra/require-node.cjs')]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('npm ci --include=dev --ignore-scripts=false')]);
});

test('and where the dev dependencies are missing', async () => {
  using folder = folderWith({ 'require-node.cjs': readFileSync(join(ROOT, 'infra/require-node.cjs')) });
  const { code, stderr } = await run(process.execPath, [folder.path('require-node.cjs')]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/dev dependencies are missing.*npm ci --include=dev/s)]);
});

test('the local function ends at its timeout, and tries again after a crash', async () => {
  const server = await LocalServer.start();
  const proxy = await startProxy(server.target.endpoint);
  const solver = new AsyncFunction({ endpoint: proxy.endpoint });
  await bucketsOf(server).put('a.in', caseFile('example-2.in'));
  proxy.intercept = () => {
    if (proxy.calls.length === 1) for (const sandbox of solver.sandboxes) sandbox.kill();
  };
  expect((await solver.sandboxes[0].invoke(eventFor('a.in'), 1)).error).toMatch(/timed out/);
  solver.enqueue(eventFor('a.in'));
  await solver.idle();
  expect(await bucketsOf(server).read('a.out')).toBe('3\n');
  solver.close();
  proxy.close();
  await server.close();
});

test('cdk synth takes the app as it is, and its asset is the bundle that these tests run', async () => {
  using folder = folderWith();
  const flags = ['--no-notices', '--no-lookups', '--no-version-reporting', '--quiet', '--output', folder.cwd];
  const { code, stderr } = await run('npx', ['--no', '--', 'cdk', 'synth', ...flags, '-c', 'memorySize=2048'], {
    cwd: ROOT,
    // The validator takes seconds to load, and stack.test.ts runs it.
    env: { ...process.env, CDK_VALIDATION: 'false' },
  });
  expect(code, stderr).toBe(0);
  expect(folder.read('Highway2.template.json')).toContain('"MemorySize": 2048');
  const asset = folder.list('.').find((name) => /^asset\..*\.zip$/.test(name));
  expect(readFileSync(folder.path(asset)).equals(readFileSync(BUNDLE_ZIP))).toBe(true);
});
