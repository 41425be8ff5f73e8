/** Finds the S3 events in whatever JSON a user has at hand. */
import { recordsOf, type UploadEvent } from '../../lambda/event.ts';
import { parseJson } from '../../src/base/json.ts';

export interface FoundEvent {
  readonly event: UploadEvent;
  /** Where it lies, such as `.Messages[0].Body.requestPayload`. Empty if it is the whole document. */
  readonly path: string;
}

/** Looks at every depth, and inside strings that are JSON themselves, as the bodies of SQS and SNS messages are. */
export function findEvents(value: unknown, path: string = ''): FoundEvent[] {
  if (typeof value === 'string') {
    return findEvents(parseJson(value), path || '.');
  }
  if (typeof value !== 'object' || value === null) return [];
  if (isS3Event(value)) return [{ event: value, path }];
  const below = (name: string): string => (Array.isArray(value) ? `[${name}]` : `.${name}`);
  return Object.entries(value).flatMap(([name, inner]) => findEvents(inner, path.replace(/^\.$/, '') + below(name)));
}

/** The events of SQS and SNS have `Records` too, but none with an `s3`. */
function isS3Event(value: UploadEvent): boolean {
  const records = recordsOf(value);
  return records !== undefined && (records.length === 0 || records.some((record) => record?.s3));
}
