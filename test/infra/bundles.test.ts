/** What the build ships. */
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { fromBuffer } from 'yauzl';
import { BUNDLE_FOLDER, BUNDLE_ZIP } from '../../infra/bundle.ts';
import { ROOT } from '../../infra/local/script.ts';
import { folderWith, run } from '../support/command.ts';
import { CLEAN, FORMS } from '../support/forms.ts';
import { bytes, text } from '../support/grids.ts';

async function membersOf(bytes) {
  const zip = await promisify(fromBuffer)(bytes, { lazyEntries: true });
  const members = {};
  for await (const entry of zip.eachEntry()) {
    const contents = await buffer(await promisify(zip.openReadStream.bind(zip))(entry));
    members[entry.fileName] = { mode: (entry.externalFileAttributes >>> 16).toString(8), contents };
  }
  return members;
}

test('the zip holds the bundle that the tests run and its notices, for anyone to read, and is small', async () => {
  const zip = readFileSync(BUNDLE_ZIP);
  const members = await membersOf(zip);
  expect(Object.keys(members)).toEqual(['index.js', 'index.licences.txt', 'package.json']);
  for (const [name, { mode, contents }] of Object.entries(members)) {
    expect([mode, contents.equals(readFileSync(join(BUNDLE_FOLDER, name)))]).toEqual(['100644', true]);
  }
  expect(zip.length).toBeLessThan(600_000);
});

test('a build in another folder, time zone and umask gives the same zip', async () => {
  using copy = folderWith();
  for (const name of ['src', 'lambda', 'infra', 'package.json', 'tsconfig.json']) {
    cpSync(join(ROOT, name), copy.path(name), { recursive: true });
  }
  symlinkSync(join(ROOT, 'node_modules'), copy.path('node_modules'));
  const options = { cwd: copy.cwd, env: { ...process.env, TZ: 'Pacific/Auckland' } };
  const built = await run('sh', ['-c', 'umask 077 && "$0" infra/build/build.ts', process.execPath], options);
  expect(built).toMatchObject({ code: 0 });
  expect(readFileSync(copy.path('dist/lambda.zip')).equals(readFileSync(BUNDLE_ZIP))).toBe(true);
});

test.each([
  ['cli-full', /^Package: p-map@.*Permission is hereby granted/ms],
  ['index', /^Package: @exodus\/bytes@.*Permission is hereby granted/ms],
  ['sdk', /^Package: @aws-sdk\/client-lambda@.*Apache License/ms],
  ['lambda/index', /^(?=.*^Package: @aws-lambda-powertools\/logger@).*^Package: @aws-sdk\/client-s3@/ms],
])('%s.js has the notices of its packages', (name, notice) => {
  expect(readFileSync(join(ROOT, 'dist', `${name}.licences.txt`), 'utf8')).toMatch(notice);
});

test.each(['cli', 'submission'])('%s.js, which users copy alone, holds its one package and the notice', (name) => {
  const source = readFileSync(join(ROOT, 'dist', `${name}.js`), 'utf8');
  expect(source.match(/(?<=^Package: ).+(?=@)/gm)).toEqual(['@exodus/bytes']);
  expect(source).toMatch(/Permission is hereby granted/);
});

test('the library loads no Node module, decodes as the source does, and loads no decoder for a clean file', () => {
  const module = { exports: {} };
  const require = (name) => (name.startsWith('pure-rand/') ? createRequire(import.meta.url)(name) : expect.fail(name));
  const context = { module, require, TextEncoder };
  runInNewContext(readFileSync(join(ROOT, 'dist/index.js'), 'utf8'), context);
  const answer = text(module.exports.solveBytes(bytes(CLEAN)));
  // A decoder that had been loaded by now would have missed this.
  context.TextDecoder = TextDecoder;
  for (const file of Object.values(FORMS)) expect(text(module.exports.solveBytes(file))).toBe(answer);
});

test("a tracing layer can put its wrapper in the handler's place, and an import finds the handler", async () => {
  const exported = createRequire(import.meta.url)(BUNDLE_FOLDER);
  expect(Object.getOwnPropertyDescriptor(exported, 'handler')).toMatchObject({ writable: true, configurable: true });
  const script = "import { handler } from './index.js'; console.log(handler.length);";
  expect((await run(process.execPath, ['--input-type=module', '-e', script], { cwd: BUNDLE_FOLDER })).stdout).toBe(
    '2\n',
  );
});
