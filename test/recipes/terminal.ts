/** A user who pastes text into an interactive shell with its default options. `RECIPES_SHELL` names the shell. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { run } from '../support/command.ts';
import { checkout, home } from './checkout.ts';
import { addPrograms } from './programs.ts';

/** Only to end a hang. */
const TIMEOUT_MS = 300_000;
const IN_A_TERMINAL = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))';

export const SHELL = process.env.RECIPES_SHELL;
/** With no start-up file, and no line editor to echo the text. */
const START = { bash: 'bash --norc --noediting -i', zsh: 'zsh -f +Z -i' }[SHELL];

const BIN = home.path('bin');
mkdirSync(BIN);
await addPrograms(BIN);

/** This Node first, then the real npx. Nothing that npm put on the path is kept, as a user's shell has none of it. */
const PATH = [
  BIN,
  ...[process.execPath, process.env.npm_node_execpath ?? process.execPath].map((node) => dirname(node)),
  ...String(process.env.PATH)
    .split(delimiter)
    .filter((folder) => !folder.includes('node_modules')),
].join(delimiter);

export function environment(settings: NodeJS.ProcessEnv = {}): NodeJS.ProcessEnv {
  const quiet = { npm_config_offline: 'true', npm_config_update_notifier: 'false', CDK_DISABLE_VERSION_CHECK: 'true' };
  const plain = { NO_COLOR: '1', LC_ALL: 'C.UTF-8' };
  return { ...settings, ...quiet, ...plain, PATH, HOME: home.cwd, AWS_EC2_METADATA_DISABLED: 'true' };
}

/**
 * The arguments of `sh` that have the shell read `text` at its prompt, since `-c` would take `#` for a comment.
 * The commands get the original standard input, and print all to standard output. The prompts go to standard error.
 */
function typing(text: string): string[] {
  home.write('pasted', `{\n${text}\n} <&3 2>&1\nexit\n`);
  return ['-c', `exec ${START} 3<&0 < "$HOME/pasted"`];
}

/** Returns all that the commands printed. */
export async function paste(text: string, { env = environment(), cwd = checkout.cwd, expected = 0 } = {}) {
  // In a session of its own, the shell cannot take over the terminal of whoever runs the test.
  const { code, stdout, stderr } = await run('sh', typing(text), { cwd, env, detached: true, timeout: TIMEOUT_MS });
  assert.equal(code, expected, `${text}\nexited with ${code}:\n${stdout.slice(-3000)}${stderr}`);
  return stdout;
}

/** On a terminal, where alone `cdk` asks its questions. `reply` gets the last line of each question, and answers it. */
export async function pasteAndAnswer(
  text: string,
  { python, env, cwd }: { python: string; env: NodeJS.ProcessEnv; cwd: string },
  reply: (question: string) => string,
): Promise<{ code: number; screen: string }> {
  const shell = spawn(python, ['-c', IN_A_TERMINAL, 'sh', ...typing(text)], { cwd, env, timeout: TIMEOUT_MS });
  let screen = '';
  let answered = 0;
  shell.stdout.on('data', (data) => {
    screen += data;
    const question = /[^\n]*(\(y\/n\)|type its name: )/.exec(screen.slice(answered));
    if (!question) return;
    answered += question.index + question[0].length;
    shell.stdin.write(`${reply(question[0])}\n`);
  });
  const [code] = await once(shell, 'close');
  return { code, screen: stripVTControlCharacters(screen).replaceAll('\r\n', '\n') };
}
