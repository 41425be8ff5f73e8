import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { checkBytes, drawSvg, explainBytes, solveBytes, validateBytes, verifyCertificate } from '../../src/index.ts';
import { bytes, text } from '../support/grids.ts';

const TEXT = '2 2 0\n1 2\n3 4\n';
const [INPUT, OUTPUT] = [TEXT, '2\n'].map(bytes);

describe.each([
  ['solveBytes', 'input', solveBytes],
  ['explainBytes', 'input', explainBytes],
  ['validateBytes', 'input', validateBytes],
  ['drawSvg', 'input', drawSvg],
  ['verifyCertificate', 'input', (value) => verifyCertificate(value, { k: 2, certificate: [] })],
  ['checkBytes', 'input', (value) => checkBytes(value, OUTPUT)],
  ['checkBytes', 'output', (value) => checkBytes(INPUT, value)],
  ['checkBytes', 'answer', (value) => checkBytes(INPUT, OUTPUT, value)],
])('%s says that its %s must be bytes', (_, name, call) => {
  test.each([
    ['String; pass new TextEncoder().encode(text)', TEXT],
    ['ArrayBuffer', new ArrayBuffer(4)],
    ['Int32Array', new Int32Array(4)],
    ['Promise', Promise.resolve(INPUT)],
  ])('and not a %s', (type, value) => {
    const message = `the ${name} must be bytes, in a Uint8Array or a Buffer, but its type is ${type}`;
    expect(() => call(value)).toThrow(new TypeError(message));
  });
});

test('the bytes of another realm are bytes', () => {
  expect(text(solveBytes(runInNewContext('Uint8Array').from(INPUT)))).toBe('2\n');
});
