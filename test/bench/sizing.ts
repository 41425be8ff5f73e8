/** The built handler, cold and on one core, on the inputs that cost it most. infra/construct/sizing.ts follows from this. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Sandbox } from '../../infra/local/sandbox.ts';
import { LocalServer } from '../../infra/local/server.ts';
import { unpack } from '../../src/format/input/unpack.ts';
import { MAX_FILE_BYTES } from '../../src/format/limits.ts';
import { bucketsOf, eventFor } from '../support/buckets.ts';
import { bytes, FAMILY_NAMES, text } from '../support/grids.ts';
import { expectRight, inputOf, JUDGE_SHAPES, LIMIT_SHAPES, onOneCore, ownCores, printRow } from './measure.ts';

/** The first job is the cold one. The others show what the collector lets pile up. */
const JOBS = 4;

const clean = (input) => input;
/** Aligned columns that fill the 64 MiB, in a text that takes two bytes a character once decoded. */
function padded(input) {
  const cells = text(input).match(/\S+/g).length;
  const width = Math.floor(MAX_FILE_BYTES / cells) - 2;
  return bytes(
    text(input)
      .replace(/\S+/g, (cell) => cell.padStart(width))
      .replace('-', '\u2212'),
  );
}

const GROUPS = [
  ['300,000 cells', JUDGE_SHAPES, FAMILY_NAMES, clean],
  ['3,000,000 cells', [...Object.keys(LIMIT_SHAPES), '1000000x3', '1500000x2'], FAMILY_NAMES, clean],
  ['3,000,000 cells, padded to 64 MiB', ['93750x32', '1731x1733', '300000x10'], ['nested', 'dense', 'waves'], padded],
  ['the same, gzipped', ['1731x1733', '300000x10'], ['dense', 'waves'], (input) => gzipSync(padded(input))],
];

export async function measureSizing() {
  if (!ownCores()) return console.log("\nThe sizing run needs Linux's taskset and /proc.");
  const server = await LocalServer.start();
  const { put, read } = bucketsOf(server);

  async function measure(input) {
    await put('a.in', input);
    const sandbox = new Sandbox({ endpoint: server.target.endpoint });
    // The new process inherits the one core, and the server then gets all of them back.
    const pinned = onOneCore();
    const begin = performance.now();
    const cold = sandbox.invoke(eventFor('a.in'));
    pinned[Symbol.dispose]();
    assert.equal((await cold).error, undefined);
    const ms = performance.now() - begin;
    expectRight(unpack(input), bytes(await read('a.out')));
    for (let job = 1; job < JOBS; job++) assert.equal((await sandbox.invoke(eventFor('a.in'))).error, undefined);
    const megabytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${sandbox.pid}/status`, 'utf8'))[1] / 1024;
    await sandbox.stop();
    return { ms, megabytes };
  }

  const show = ({ ms, megabytes }) => `${ms.toFixed(0)} ms ${megabytes.toFixed(0).padStart(4)} MB`;
  for (const [name, shapes, families, form] of GROUPS) {
    console.log(`\nThe handler on one core at ${name}: a cold job's time, and the peak over ${JOBS} jobs`);
    printRow('', shapes);
    const results = [];
    for (const family of families) {
      for (const shape of shapes) results.push(await measure(form(inputOf(family, shape))));
      printRow(family, results.slice(-shapes.length).map(show));
    }
    const worst = (field) => Math.max(...results.map((result) => result[field]));
    console.log(`worst: ${show({ ms: worst('ms'), megabytes: worst('megabytes') })}`);
  }
  await server.close();
}
