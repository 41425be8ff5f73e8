/** The packed package, in a project of its own that has only the declared dependencies and peers. */
import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { startPipeline } from '../infra/local/pipeline.ts';
import { ROOT } from '../infra/local/script.ts';
import manifest from '../package.json' with { type: 'json' };
import lock from '../package-lock.json' with { type: 'json' };
import { folderWith, run } from './support/command.ts';
import { caseFile } from './support/grids.ts';
import { packInto } from './support/pack.ts';

const project = folderWith({ 'package.json': '{}', 'node_modules/highway2/.keep': '' });
afterAll(() => project[Symbol.dispose]());

const tarball = await packInto(project);
await run('tar', ['xf', tarball, '--strip-components=1', '-C', 'node_modules/highway2'], { cwd: project.cwd });
for (const name of Object.keys({
  ...manifest.dependencies,
  ...manifest.optionalDependencies,
  ...manifest.peerDependencies,
})) {
  mkdirSync(dirname(project.path(`node_modules/${name}`)), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules', name), project.path(`node_modules/${name}`));
}

const node = (args, options = {}) => run(process.execPath, args, { cwd: project.cwd, ...options });

test('the command solves', async () => {
  const { stdout } = await node([`node_modules/highway2/${manifest.bin.highway2}`, 'solve'], {
    input: caseFile('example-2.in'),
  });
  expect(stdout).toBe('3\n');
});

test('the batch client needs no SDK to be installed, and does not warn on Node 20', async () => {
  const { server, close } = await startPipeline();
  const { inputBucket, outputBucket, functionName, endpoint } = server.target;
  const target = ['--input-bucket', inputBucket, '--output-bucket', outputBucket, '--function', functionName];
  project.write('a.in', caseFile('example-2.in'));
  project.write('as-20.cjs', "Object.defineProperty(process, 'version', { value: 'v20.0.0' });");
  const command = ['--require', './as-20.cjs', `node_modules/highway2/${manifest.bin.highway2}`];
  const { code, stderr } = await node([...command, 'submit', 'a.in', '--out', '.', ...target, '--endpoint', endpoint]);
  await close();
  expect([code, stderr]).toEqual([0, expect.not.stringMatching(/warning/i)]);
  expect(project.read('a.out')).toBe('3\n');
});

test('no package that is shipped or installed has dropped Node 20', () => {
  const shipped = project.read('node_modules/highway2/dist/sdk.licences.txt').match(/(?<=^Package: ).+(?=@)/gm);
  expect(shipped).toContain('@aws-sdk/client-s3');
  const tooNew = Object.entries(lock.packages)
    .filter(([path, { dev }]) => !dev || shipped.some((name) => path.endsWith(`node_modules/${name}`)))
    .filter(([, { engines }]) => Number(/\d+/.exec(engines?.node)?.[0]) > 20);
  expect(tooNew).toEqual([]);
});

test('import and require give the promised names', async () => {
  const promised =
    'InputError checkBytes drawSvg explainBytes generateBytes generateSuite solveBytes validateBytes verifyCertificate';
  project.write(
    'names.mjs',
    `import { ${promised.replaceAll(' ', ', ')} } from 'highway2'; console.log(solveBytes.length);`,
  );
  expect((await node(['names.mjs'])).stdout).toBe('1\n');
  expect((await node(['-p', "Object.keys(require('highway2')).sort().join(' ')"])).stdout).toBe(`${promised}\n`);
});

test('another CDK app type-checks, and synthesizes the construct with its bundle', async () => {
  project.write(
    'app.mts',
    `import { App, Stack } from 'aws-cdk-lib';
     import { solveBytes } from 'highway2';
     import { Highway2Pipeline } from 'highway2/infra';
     const app = new App({ outdir: 'cloud' });
     new Highway2Pipeline(new Stack(app, 'Mine'), 'Judge', { memorySize: 2048 });
     app.synth();
     // @ts-expect-error: the types are real, so text is refused.
     export const misuse = () => solveBytes('text');`,
  );
  const tsc = [join(ROOT, 'node_modules/typescript/bin/tsc'), '--noEmit', '--strict', '--skipLibCheck'];
  // CDK's validator takes seconds to load, and the tests of the stack run it.
  const env = { ...process.env, CDK_VALIDATION: 'false' };
  const results = await Promise.all([node([...tsc, '--module', 'nodenext', 'app.mts']), node(['app.mts'], { env })]);
  expect(results).toMatchObject([{ code: 0, stdout: '' }, { code: 0 }]);
  expect(project.list('cloud')).toContainEqual(expect.stringMatching(/^asset\.\w+\.zip$/));
});
