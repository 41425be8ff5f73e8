/**
 * The command in the test's own process, which saves the start of Node. Start a real one, with command.ts, where the
 * process is the point: standard input, signals, the environment, worker threads, a terminal, or the bundle itself.
 */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { reportError, runCommand } from '../../src/cli/command.ts';
import * as check from '../../src/cli/commands/check/file.ts';
import * as solve from '../../src/cli/commands/solve/file.ts';
import * as validate from '../../src/cli/commands/validate/files.ts';
import { run } from '../../src/cli/full.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];
let last = Promise.resolve();

/** Gives `{ code, stdout, stderr }`. A process has one working folder, so calls take turns. */
export function inProcess(args: string[], { cwd = process.cwd() } = {}) {
  const result = last.then(() => captured(args, cwd));
  last = result.catch(() => {});
  return result;
}

async function captured(args, cwd) {
  const [home, { writeSync }] = [process.cwd(), fs];
  const listeners = new Set(SIGNALS.flatMap((signal) => process.listeners(signal)));
  const written = { 1: [], 2: [] };
  fs.writeSync = (descriptor, bytes, ...rest) => {
    if (!written[descriptor]) return writeSync(descriptor, bytes, ...rest);
    written[descriptor].push(Buffer.from(bytes));
    return bytes.length;
  };
  syncBuiltinESMExports();
  process.chdir(cwd);
  try {
    const code = await dispatch(args);
    return { code, stdout: Buffer.concat(written[1]).toString(), stderr: Buffer.concat(written[2]).toString() };
  } finally {
    process.chdir(home);
    fs.writeSync = writeSync;
    syncBuiltinESMExports();
    for (const signal of SIGNALS) {
      for (const listener of process.listeners(signal)) if (!listeners.has(listener)) process.off(signal, listener);
    }
  }
}

async function dispatch([name, ...args]) {
  const command = new Map(Object.entries({ solve, check, validate })).get(name);
  try {
    return await (command && !command.isOnTestSets(args) ? runCommand(name, command, args) : run(name, args));
  } catch (error) {
    return reportError(error, name, command);
  }
}
