/** The JSON that says what became of an input. Users store it: fields may be added, never changed. */
import { parseJson } from '../base/json.ts';
import type { InputErrorCode } from '../format/input-error.ts';
import type { Arc } from '../solver/chain.ts';

export interface InputVersion {
  readonly key: string;
  /** Without quotes. */
  readonly etag: string;
  readonly size: number;
}

export interface SolvedReport {
  readonly schemaVersion: 1;
  readonly status: 'solved';
  readonly input: InputVersion;
  readonly answerKey: string;
  readonly n: number;
  readonly m: number;
  readonly q: 0 | 1;
  readonly k: number;
  readonly certificate: readonly Arc[];
}

export interface RejectedReport {
  readonly schemaVersion: 1;
  readonly status: 'rejected';
  readonly input: InputVersion;
  readonly error: {
    readonly code: InputErrorCode;
    readonly message: string;
    readonly line: number;
    readonly column: number;
    readonly found: string;
    readonly expected: string;
  };
}

export type Report = SolvedReport | RejectedReport;

export function writeReport(report: Report): Uint8Array {
  return Buffer.from(`${JSON.stringify(report)}\n`);
}

/** Undefined if the bytes are no report. Checks the fields that the batch client acts on. */
export function readReport(bytes: Uint8Array): Report | undefined {
  const report = parseJson(new TextDecoder().decode(bytes)) as Report | null | undefined;
  if (typeof report?.input?.etag !== 'string') return undefined;
  if (report.status === 'solved') return typeof report.k === 'number' ? report : undefined;
  return report.status === 'rejected' && typeof report.error?.message === 'string' ? report : undefined;
}
