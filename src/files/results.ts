/**
 * The answer and the report of each input, in a folder.
 *
 * Whatever becomes of an input, an answer left under its name is right for it, and a report describes it. Only a
 * machine error leaves them unjudged, since it says nothing about either.
 */
import { rethrowIfMachineError } from '../base/blame.ts';
import { unpack } from '../format/input/unpack.ts';
import { catchInputError, InputError } from '../format/input-error.ts';
import { checkBytes } from '../kit/check.ts';
import { answerKeyOf, reportKeyOf } from '../pipeline/keys.ts';
import { type Report, readReport, writeReport } from '../pipeline/report.ts';
import type { InputFile } from './entry.ts';
import { plainEtagOf } from './etag.ts';
import type { OutFolder } from './out-folder.ts';

export interface ResultToSave {
  /** Absent if the input is bad. */
  readonly answer?: Uint8Array;
  /** Absent if the input was solved on this machine. */
  readonly report?: Report;
}

/** `remark` is for the line that says why an answer was moved. */
interface Review {
  readonly isRight: boolean;
  readonly remark: string;
}

const BAD_INPUT = 'its input is now refused';

/** Saves an input's answer and report. Reads the input only if there is an earlier result to judge. */
export async function saveResult(out: OutFolder, file: InputFile, { answer, report }: ResultToSave): Promise<void> {
  const [answerName, reportName] = [answerKeyOf(file.name), reportKeyOf(file.name)];
  const reportBytes = report && writeReport(report);
  const displaced = out.has(answerName) && !(answer && out.holds(answerName, answer));
  const earlier = displaced && answer ? await judgeEarlier(out, file).catch(rethrowIfMachineError) : undefined;

  // The old report goes first and the new one last, so that none is ever beside another input's answer.
  if (!reportBytes) await reviewReport(out, file, answer !== undefined);
  else if (out.has(reportName)) out.makeWayFor(reportName, reportBytes);
  if (answer) out.save(answerName, answer, earlier?.remark);
  else out.backUp(answerName, BAD_INPUT);
  if (reportBytes) out.save(reportName, reportBytes);
}

/**
 * For an input that got no result, as after a time-out: keeps what is still true of it, and no more.
 * `etag` is that of the input's present bytes in a bucket, if they are in one.
 */
export async function reviewResult(out: OutFolder, file: InputFile, etag?: string): Promise<void> {
  const answerName = answerKeyOf(file.name);
  if (!out.has(answerName) && !out.has(reportKeyOf(file.name))) return;
  const input = await file
    .read()
    .catch((error: unknown) => (error instanceof InputError ? error : rethrowIfMachineError(error)));
  if (input instanceof InputError) return saveResult(out, file, {});
  // With no input to check them against, nothing says that they are out of date.
  if (!input) return;
  const loaded = { ...file, read: async (): Promise<Uint8Array> => input };
  const { isRight, remark } = await judgeEarlier(out, loaded);
  await reviewReport(out, loaded, isRight, etag);
  if (!isRight) out.backUp(answerName, remark);
}

/** Judges the answer that the folder holds for an input. */
async function judgeEarlier(out: OutFolder, file: InputFile): Promise<Review> {
  const earlier = out.read(answerKeyOf(file.name));
  if (!earlier) return { isRight: false, remark: 'it could not be read' };
  const stored = await file.read();
  const checked = catchInputError(() => checkBytes(unpack(stored), earlier));
  if (checked instanceof InputError || checked.verdict === 'fault') return { isRight: false, remark: BAD_INPUT };
  const isRight = checked.verdict === 'accepted';
  return {
    isRight,
    remark: isRight ? 'it was right for this input too' : `it was NOT right for this input: ${checked.message}`,
  };
}

/** Sets a report aside unless it is of the input's present bytes, and agrees on whether they have an answer. */
async function reviewReport(out: OutFolder, file: InputFile, answered: boolean, etag?: string): Promise<void> {
  const name = reportKeyOf(file.name);
  const stored = out.read(name);
  const report = stored && readReport(stored);
  if (!report) return;
  const plainEtag = await file.read().then(plainEtagOf, rethrowIfMachineError);
  if ([plainEtag, etag].includes(report.input.etag) && answered === (report.status === 'solved')) return;
  out.backUp(name, 'it is not known to describe this input and its answer');
}
