/** From one version of an input to what is stored for it. A function of the input alone. */
import { ARCHIVE_NAME, notOneInput } from '../format/file-types.ts';
import { hasHeader } from '../format/input/read-input.ts';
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

/**
 * `bytes` is undefined for an input that was too large to fetch. A file that `mayBePrivate` is quoted only once its
 * header shows that it was meant as an input.
 */
export function resultOf(input: InputVersion, bytes: Uint8Array | undefined, mayBePrivate: boolean = false): Result {
  const unfetched = ARCHIVE_NAME.test(input.key) ? notOneInput : fileTooLarge;
  const solved = bytes ? catchInputError(() => solveInput(unpack(bytes))) : unfetched();
  if (solved instanceof InputError) {
    const withheld = mayBePrivate && bytes && !WHOLE_FILE.includes(solved.code) && !hasHeader(unpack(bytes));
    const { code, message, line, column, found, expected } = withheld ? withoutQuote(solved) : solved;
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

function withoutQuote({ code, line, column }: InputError): InputError {
  return new InputError(code, { line, column }, 'text that is not shown', 'the header "n m q"');
}
