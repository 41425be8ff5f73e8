/** From one version of an input to what is stored for it. A function of the input alone. */
import { decode } from '../format/decode.ts';
import { ARCHIVE_NAME, notOneInput } from '../format/file-types.ts';
import { readHeader } from '../format/input/header.ts';
import { withoutFence } from '../format/input/pasted.ts';
import { RowReader } from '../format/input/row-reader.ts';
import { Scanner } from '../format/input/scanner.ts';
import { unpack } from '../format/input/unpack.ts';
import { catchInputError, fileTooLarge, InputError, type InputErrorCode } from '../format/input-error.ts';
import { solveInput } from '../format/solve-bytes.ts';
import { answerKeyOf } from './keys.ts';
import type { InputVersion, RejectedReport, SolvedReport } from './report.ts';

export type Result =
  | { readonly report: SolvedReport; readonly answer: Uint8Array }
  | { readonly report: RejectedReport; readonly answer?: undefined };

/** These refuse a file as a whole, and so quote none of it. */
const WHOLE_FILE: readonly InputErrorCode[] = ['file-too-large', 'not-text', 'empty-file'];

/** `bytes` is undefined for an input that was too large to fetch. */
export function resultOf(input: InputVersion, bytes: Uint8Array | undefined, mayBePrivate: boolean = false): Result {
  const unfetched = ARCHIVE_NAME.test(input.key) ? notOneInput : fileTooLarge;
  const solved = bytes ? catchInputError(() => solveInput(unpack(bytes))) : unfetched();
  if (solved instanceof InputError) {
    const { code, message, line, column, found, expected } = mayBePrivate && bytes ? discreet(solved, bytes) : solved;
    const error = { code, message, line, column, found, expected };
    return { report: { schemaVersion: 1, status: 'rejected', input, error } };
  }
  const { grid, q, solution } = solved;
  return {
    answer: solved.answer().slice(),
    report: {
      schemaVersion: 1,
      status: 'solved',
      input,
      answerKey: answerKeyOf(input.key),
      n: grid.hours,
      m: grid.gates,
      q,
      k: solution.k,
      certificate: solution.chain(),
    },
  };
}

/** The error, but with no quote unless it comes from a valid header on, which shows that the file is meant as an input. */
function discreet(error: InputError, bytes: Uint8Array): InputError {
  if (WHOLE_FILE.includes(error.code)) return error;
  const scanner = new Scanner(withoutFence(decode(unpack(bytes))));
  const header = catchInputError(() => readHeader(scanner, new RowReader(scanner)));
  if (!(header instanceof InputError) && header.place.line <= error.line) return error;
  return new InputError(error.code, error, 'text that is not shown', 'the header "n m q"');
}
