import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { answerKeyOf, decodeKey, encodeKey, reportKeyOf } from '../../src/pipeline/keys.ts';

test('no two inputs share an output key', () => {
  const suffixes = ['', '.in', '.IN', '.out', '.ans', '.report', '.json', '.report.json'];
  const inputs = new Set(
    suffixes.flatMap((one) => suffixes.flatMap((two) => suffixes.map((three) => `a${one}${two}${three}`))),
  );
  expect(new Set([...inputs].flatMap((key) => [answerKeyOf(key), reportKeyOf(key)])).size).toBe(2 * inputs.size);
});

test('a key is decoded once, with + as a space', async () => {
  expect(decodeKey('a+b%2Bc%2520')).toBe('a b+c%20');
  await fc.assert(fc.property(fc.string({ unit: 'binary' }), (key) => decodeKey(encodeKey(key)) === key));
});

test('a key is encoded as in an event', () => {
  expect(encodeKey("round (1)/it's~!+*-_.ż")).toBe('round+%281%29/it%27s%7E%21%2B*-_.%C5%BC');
});
