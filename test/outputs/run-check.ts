/** `check` on folders, in the test's own process. */
import { inProcess } from '../support/in-process.ts';
import { layOut } from './layouts.ts';

const linesOf = (text) => text.split('\n').slice(0, -1);

/** With `--json`, the result also has the fields of the JSON. */
export async function runCheck({ cwd }, args: string[]) {
  const { code, stdout, stderr } = await inProcess(['check', ...args], { cwd });
  const json = args.includes('--json') && stdout ? JSON.parse(stdout) : {};
  return { code, stdout: linesOf(stdout), stderr: linesOf(stderr), ...json };
}

/** The same in a new folder that holds `files`. */
export async function checkIn(files, line: string) {
  using folder = layOut(files);
  return await runCheck(folder, line.split(' '));
}

/** The accepted outputs of an entry of `sets`, or its note if it has no mark. */
export function markOf({ totals, notes }) {
  return totals[0].accepted === null ? notes.join() : totals[0].accepted + totals[1].accepted;
}

/** The exit code and each case, on one line. */
export function inBrief({ code, cases }) {
  const brief = ({ verdict, name, outputFile }) => `${verdict} ${name}${outputFile ? ` (${outputFile})` : ''}`;
  return [`exit ${code}`, ...cases.map(brief)].join('; ');
}
