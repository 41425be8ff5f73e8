import { orUndefined } from './blame.ts';

/** Undefined if the text is no JSON. */
export function parseJson(text: string): unknown {
  return orUndefined(
    () => JSON.parse(text),
    (error) => error instanceof SyntaxError,
  );
}
