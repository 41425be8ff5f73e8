/** A verdict as testlib gives it: an exit code, a line, and perhaps a result file. */
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import type { CheckResult } from '../../../kit/check.ts';
import { NO_VERDICT } from '../../protocol.ts';

export const TESTLIB = {
  accepted: { code: 0, label: 'ok', outcome: 'accepted' },
  wrong: { code: 1, label: 'wrong answer', outcome: 'wrong-answer' },
  malformed: { code: 2, label: 'wrong output format', outcome: 'presentation-error' },
  fault: { code: NO_VERDICT, label: 'FAIL', outcome: 'fail' },
} as const;

const LABELS = Object.values(TESTLIB).map(({ label }) => label);
const RESULT = new RegExp(`^(|(${LABELS.join('|')}) .*\\n|<\\?xml .*\\?><result .*</result>\\r?\\n)$`);

export function resultLine({ verdict, message }: CheckResult): string {
  return `${TESTLIB[verdict].label} ${message}`;
}

/** All ASCII, so that it reads the same in whichever encoding the judge assumes. */
function resultXml({ verdict, message }: CheckResult): string {
  const text = message.replace(/[&<>"]|[^ -~]/gu, (character) => `&#${character.codePointAt(0)};`);
  return `<?xml version="1.0" encoding="UTF-8"?><result outcome = "${TESTLIB[verdict].outcome}">${text}</result>`;
}

/** Replaces an earlier result and nothing else, since `check tests/*` puts somebody's test in this place. */
export function writeResultFile(path: string, result: CheckResult, asXml: boolean): void {
  if (statSync(path, { throwIfNoEntry: false })?.isFile() && !RESULT.test(readFileSync(path, 'utf8'))) {
    throw new Error('given as RESULT_FILE, but it holds something else, and is left as it is');
  }
  writeFileSync(path, `${asXml ? resultXml(result) : resultLine(result)}\n`);
}
