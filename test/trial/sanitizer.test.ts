import { EventEmitter } from 'node:events';
import { expect, test } from 'vitest';
import { keepSanitizerReport } from '../../src/trial/sanitizer.ts';

function reportIn(stderr, chunkLength) {
  const stream = new EventEmitter();
  const report = keepSanitizerReport(stream);
  for (let at = 0; at < stderr.length; at += chunkLength)
    stream.emit('data', Buffer.from(stderr.slice(at, at + chunkLength)));
  return report();
}

test.each([
  'sol.cpp:85:14: runtime error: signed integer overflow',
  '<unknown>: runtime error: load of value 7',
  '==41==ERROR: AddressSanitizer: heap-buffer-overflow on address 0x602',
  'WARNING: ThreadSanitizer: data race (pid=41)',
])('finds "%s" among debug output, however the pipe cuts it', (line) => {
  const debug = 'i = 7\n'.repeat(4000);
  for (const chunkLength of [1, 7, 65_536]) {
    const report = reportIn(`${debug}${line}\n    #0 in main\n${debug}`, chunkLength);
    expect([report.split('\n', 2), report.length]).toEqual([[line, '    #0 in main'], 16 * 1024]);
  }
});

test('keeps the line of the report after debug output with no line end', () => {
  expect(reportIn(`${'7 '.repeat(50_000)}a.c:1:2: runtime error: x\n`, 65_536)).toMatch(/^[7 ]{1,200}a.c:1:2: runtime/);
});

test('takes no ordinary debug output for one', () => {
  expect(reportIn('runtime error: none\nERROR: k = 3\ncheck: runtime error: maybe\n', 5)).toBeUndefined();
});
