import { createInterface } from 'node:readline';
import { printable } from '../base/text.ts';
import { FatalError } from '../batch/failures/errors.ts';

const NO_TERMINAL =
  'this AWS profile needs an MFA code, and there is no terminal to ask on: run it on one, or sign in first with ' +
  '"aws configure export-credentials --profile NAME --format env", set those variables, and name no profile';

/** Asks the user for the current code of an MFA device. @throws FatalError */
export async function askMfaCode(serial: string): Promise<string> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) throw new FatalError(NO_TERMINAL);
  const lines = createInterface({ input: process.stdin, terminal: false });
  const ask = (): boolean => process.stderr.write(`MFA code for ${printable(serial)}: `);
  try {
    ask();
    for await (const line of lines) {
      const code = line.replace(/\s/g, '');
      if (/^\d{6}$/.test(code)) return code;
      process.stderr.write('A code has six digits. ');
      ask();
    }
    throw new FatalError('no MFA code was given');
  } finally {
    lines.close();
  }
}
