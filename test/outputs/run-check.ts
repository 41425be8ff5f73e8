/** `check` on folders with no process. The test file must mock src/cli/io.ts. */
import { vi } from 'vitest';
import { runCommand } from '../../src/cli/command.ts';
import * as check from '../../src/cli/commands/check/folders.ts';
import { printJson, say, warn } from '../../src/cli/io.ts';

export async function runCheck({ cwd }, args: string[]) {
  const home = process.cwd();
  const [stdout, stderr] = [[], []];
  let json = {};
  vi.mocked(say).mockImplementation((line) => stdout.push(line));
  vi.mocked(warn).mockImplementation((line) => stderr.push(line));
  vi.mocked(printJson).mockImplementation((value) => (json = JSON.parse(JSON.stringify(value))));
  process.chdir(cwd);
  const code = await runCommand('check', check, args).finally(() => process.chdir(home));
  return { code, stdout, stderr, ...json };
}

/** The exit code and each case, on one line. */
export function inBrief({ code, cases }) {
  const brief = ({ verdict, name, outputFile }) => `${verdict} ${name}${outputFile ? ` (${outputFile})` : ''}`;
  return [`exit ${code}`, ...cases.map(brief)].join('; ');
}
