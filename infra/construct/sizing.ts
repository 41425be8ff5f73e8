/** The function's memory and timeout. docs/performance.md has the measurements behind these numbers. */

/** The size at which Lambda gives a function one whole vCPU, all that the solver can use. */
export const DEFAULT_MEMORY_MB = 1769;
export const DEFAULT_TIMEOUT_SECONDS = 120;
/** Lambda retries a failed asynchronous event at most twice. */
export const RETRIES = 2;

const MAX_MEMORY_MB = 10_240;
const MAX_TIMEOUT_SECONDS = 900;
/** New accounts refuse more. */
const NEW_ACCOUNT_MEMORY_MB = 3008;

/** Below this a grid of the judge's size may run out of memory. */
const MEMORY_FOR_JUDGE_MB = 256;
/** Below this one of 3,000,000 cells may. */
const MEMORY_FOR_LIMIT_MB = 512;
/** For the largest input on one vCPU, with room to spare. A smaller function has a share of one, and takes longer. */
const COMPUTE_SECONDS = 5;
const TRANSFER_SECONDS = 10;
const MIN_TIMEOUT_SECONDS = 3;

/** @throws RangeError for settings that Lambda refuses, or that are too small even for the judge's limits. */
export function reviewSizing(memoryMb: number, timeoutSeconds: number, warn: (id: string, text: string) => void): void {
  expectWithin('memorySize', memoryMb, MEMORY_FOR_JUDGE_MB, MAX_MEMORY_MB, 'MB');
  expectWithin('timeout', timeoutSeconds, MIN_TIMEOUT_SECONDS, MAX_TIMEOUT_SECONDS, 'seconds');
  const seconds = Math.ceil(TRANSFER_SECONDS + COMPUTE_SECONDS * Math.max(1, DEFAULT_MEMORY_MB / memoryMb));
  if (memoryMb < MEMORY_FOR_LIMIT_MB) {
    const text = `memorySize ${memoryMb} MB is too small for the largest inputs, which need ${MEMORY_FOR_LIMIT_MB} MB`;
    warn('highway2:smallMemory', text);
  }
  if (memoryMb > NEW_ACCOUNT_MEMORY_MB) {
    const text = `memorySize ${memoryMb} MB solves no faster, and new accounts refuse over ${NEW_ACCOUNT_MEMORY_MB} MB`;
    warn('highway2:largeMemory', text);
  }
  if (timeoutSeconds < seconds) {
    const text = `timeout ${timeoutSeconds} s is too short for the largest inputs, which need ${seconds} s at ${memoryMb} MB`;
    warn('highway2:shortTimeout', text);
  }
}

function expectWithin(name: string, value: number, least: number, most: number, unit: string): void {
  if (!Number.isInteger(value) || value < least || value > most) {
    throw new RangeError(`${name} must be a whole number of ${unit} from ${least} to ${most}, not ${value}`);
  }
}
