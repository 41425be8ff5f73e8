/** `gen --suite`: the suite in a folder, in one of its layouts. */
import { chmodSync, lstatSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { OutFolder } from '../../../files/out-folder.ts';
import { saveResult } from '../../../files/results.ts';
import { kattisPackage } from '../../../kit/kattis-package.ts';
import { generateSuite, type SuiteCase } from '../../../kit/suite.ts';
import { UsageError } from '../../command.ts';
import { say, warn } from '../../io.ts';
import { submissionText } from '../submission/print-solver.ts';

/** @throws RangeError for a bad seed, before anything is written. */
export async function writeSuite(folder: string, layout: string, seed: number, overwrite?: boolean): Promise<void> {
  if (layout !== 'flat' && layout !== 'kattis') throw new UsageError(`no layout "${layout}"; use flat, kattis`);
  const suite = [...generateSuite(seed)];
  const out = new OutFolder(folder, { overwrite, tell: warn });
  if (layout === 'flat') await flat(suite, out);
  else kattis(suite, out, folder);
  say(`Wrote ${suite.length} cases to ${folder}`);
}

async function flat(suite: readonly SuiteCase[], out: OutFolder): Promise<void> {
  for (const { name, input, answer } of suite) {
    out.save(`${name}.in`, input);
    await saveResult(out, { path: name, name: `${name}.in`, read: async () => input }, { answer });
  }
}

function kattis(suite: readonly SuiteCase[], out: OutFolder, folder: string): void {
  const programs = { command: readFileSync(join(import.meta.dirname, 'cli.js')), solution: submissionText() };
  for (const { name, bytes, executable } of kattisPackage(suite, programs)) {
    out.save(name, bytes);
    if (executable) makeExecutable(join(folder, name));
  }
  if (!/^[a-z\d]+$/.test(basename(resolve(folder)))) {
    warn(`Kattis takes only a-z and 0-9 in the name of a package's folder, so rename ${folder} before you use it.`);
  }
}

/** Adds the execute permission for each class of user that can read the file. */
function makeExecutable(path: string): void {
  const stats = lstatSync(path);
  const mode = stats.mode | ((stats.mode & 0o444) >> 2);
  if (stats.isFile() && mode !== stats.mode) chmodSync(path, mode);
}
