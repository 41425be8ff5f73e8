/** Why a file of a test set is taken as an input or left out, and the words for it. */

const TAKEN = {
  argument: 'named on the command line',
  included: 'matches --include',
  input: 'starts like an input',
  'test-name': 'no input, but named like a test',
  sibling: 'no input, but named like the inputs beside it',
  damaged: 'may be an input that is damaged or cannot be read',
  'machine-error': 'this machine failed to read it',
  unlisted: 'cannot be listed, and may hold inputs',
} as const;

const LEFT = {
  excluded: 'matches --exclude',
  'not-included': 'matches no --include',
  litter: 'hidden, or left by the system',
  packages: 'installed packages',
  backup: 'a backup or a temporary file',
  'invalid-case': 'a test of the validator or the checker',
  example: "an example in a Polygon package's statement",
  answer: 'an answer',
  other: 'no input, and not named like a test',
  archive: 'an archive that is not named on the command line',
  unreadable: 'cannot be read',
  loop: 'a link back to a folder above it',
  'out-folder': 'the folder of --out',
  special: 'a pipe, socket or device',
} as const;

export type Reason = keyof typeof TAKEN | keyof typeof LEFT;

export const REASONS: Readonly<Record<Reason, string>> = { ...TAKEN, ...LEFT };

export function isTaken(reason: Reason): boolean {
  return reason in TAKEN;
}
