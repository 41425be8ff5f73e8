/** `status --wait`. It only reads: a job that was lost is for `retry` to start again. */
import { findKeyProblem } from '../pipeline/keys.ts';
import type { Connection } from './connection.ts';
import { type InputStatus, type KnownStatuses, lacksResult, listStatuses, type OnProgress } from './status.ts';
import { describeSilence, type Pause, type Poll, waitForResults } from './wait.ts';

const TELL_EVERY_MS = 30_000;
const REMEDY = '"highway2 retry" starts lost jobs again';

/** Each poll lists the inputs anew, so one that is uploaded or replaced meanwhile is waited for too. */
export async function awaitStatuses(
  connection: Connection,
  prefix: string,
  onProgress: OnProgress,
): Promise<InputStatus[]> {
  const known: KnownStatuses = new Map();
  let statuses: InputStatus[] | undefined;
  let awaited = new Set<string>();
  const poll = async (): Promise<Poll<string>> => {
    statuses = await listStatuses(connection, prefix, statuses ? () => {} : onProgress, known);
    const before = awaited;
    awaited = new Set(
      statuses.filter((input) => lacksResult(input) && !findKeyProblem(input.key)).map(({ key }) => key),
    );
    onProgress('done', statuses.length - awaited.size, statuses.length);
    return { ended: [...before].filter((key) => !awaited.has(key)), waiting: awaited.size };
  };

  let toldAt = -Infinity;
  const tellOfSilence = (pause: Pause<string>): boolean => {
    if (Math.min(pause.silentMs, pause.now - toldAt) >= TELL_EVERY_MS) {
      toldAt = pause.now;
      connection.tell(`${describeSilence(pause)}. A new or busy pipeline can take minutes, and ${REMEDY}.`);
    }
    return false;
  };

  await waitForResults(connection, poll, tellOfSilence);
  const seconds = connection.timeoutMs / 1000;
  if (awaited.size > 0) connection.tell(`Gave up after ${seconds} s with no new result (--timeout); ${REMEDY}.`);
  return statuses ?? [];
}
