/** A user at a shell, in a copy of this checkout, who pastes blocks from the manual. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { ROOT } from '../../infra/local/script.ts';
import { folderWith, run } from '../support/command.ts';
import { codeBlocks } from '../support/manual.ts';

/** Only to end a hang. */
const TIMEOUT_MS = 300_000;
const COPIED = 'package.json cdk.json tsconfig.json src lambda infra events dist test/cases'.split(' ');
const IN_A_TERMINAL = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))';

/** The recipes cannot pass the flags that keep `cdk` to itself, so its settings file says the same. */
export const home = folderWith({ '.cdk.json': '{ "notices": false, "lookups": false, "versionReporting": false }' });
export const checkout = folderWith();
export const BIN = home.path('bin');
mkdirSync(BIN);
for (const name of COPIED) cpSync(join(ROOT, name), checkout.path(name), { recursive: true });
symlinkSync(join(ROOT, 'node_modules'), checkout.path('node_modules'));
for (const folder of [home, checkout]) process.on('exit', folder[Symbol.dispose]);

/** This Node first, then the real npm. Nothing that npm put on the path is kept, as a user's shell has none of it. */
const PATH = [
  BIN,
  ...[process.execPath, process.env.npm_node_execpath ?? process.execPath].map((node) => dirname(node)),
  ...String(process.env.PATH)
    .split(delimiter)
    .filter((folder) => !folder.includes('node_modules')),
].join(delimiter);

export function environment(settings: NodeJS.ProcessEnv = {}): NodeJS.ProcessEnv {
  const quiet = { npm_config_offline: 'true', npm_config_update_notifier: 'false', CDK_DISABLE_VERSION_CHECK: 'true' };
  return { ...settings, ...quiet, PATH, HOME: home.cwd, AWS_EC2_METADATA_DISABLED: 'true', NO_COLOR: '1' };
}

/** Every block that a test has taken from the manual. */
export const taken = new Set<string>();

/** The shell blocks under a heading, or with a `word` only those that hold it. */
export function recipes(page: string, heading: string, word = ''): string[] {
  const blocks = codeBlocks(page, 'sh', heading).filter((block) => block.includes(word));
  assert.ok(blocks.length > 0, `${page} has no such block under "${heading}"`);
  for (const block of blocks) taken.add(block);
  return blocks;
}

/** Returns the standard output. */
export async function paste(text: string, env: NodeJS.ProcessEnv, expected = 0): Promise<string> {
  const { code, stdout, stderr } = await run('sh', ['-c', text], { cwd: checkout.cwd, env, timeout: TIMEOUT_MS });
  assert.equal(code, expected, `${text}\nexited with ${code}:\n${stdout.slice(-2000)}${stderr}`);
  return stdout;
}

/** `cdk` asks its questions only on a terminal. `reply` gets the last line of each, and answers it. */
export async function pasteAndAnswer(
  text: string,
  { python, env, cwd = checkout.cwd }: { python: string; env: NodeJS.ProcessEnv; cwd?: string },
  reply: (question: string) => 'y' | 'n',
): Promise<{ code: number; screen: string }> {
  const shell = spawn(python, ['-c', IN_A_TERMINAL, 'sh', '-c', text], { cwd, env, timeout: TIMEOUT_MS });
  let screen = '';
  let answered = 0;
  shell.stdout.on('data', (data) => {
    screen += data;
    const question = /[^\n]*\(y\/n\)/.exec(screen.slice(answered));
    if (!question) return;
    answered += question.index + question[0].length;
    shell.stdin.write(`${reply(question[0])}\n`);
  });
  const [code] = await once(shell, 'close');
  return { code, screen };
}
