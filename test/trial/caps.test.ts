import { expect, test } from 'vitest';
import { capsOf } from '../../src/trial/system/caps.ts';

const MB = 2 ** 20;
const caps = ({ s = Infinity, v = Infinity, d = Infinity }, limit = 256) =>
  capsOf({ hardStack: s * MB, space: v * MB, data: d * MB }, limit * MB);

test.each([
  [{}, 256, '262144', undefined],
  [{ v: 4096 }, 256, '262144', undefined],
  [{ v: 2048 }, 256, 'unlimited', undefined],
  [{ d: 2048 }, 256, 'unlimited', undefined],
  [{ s: 8 }, 256, '8192', '8 MB here, because of "ulimit -H -s"'],
  [{ s: 8, v: 2048 }, 256, '8192', '8 MB here, because of "ulimit -H -s"'],
  [{ s: 1024, v: 2048 }, 256, '131072', '128 MB here, because of "ulimit -v"'],
  [{ s: 1024, v: 4096, d: 2048 }, 256, '131072', '128 MB here, because of "ulimit -d"'],
  [{ v: 4096, d: 2048 }, 8192, 'unlimited', '4096 MB here, because of "ulimit -v"'],
])('under %j and a limit of %i MB, the stack is %s', (ulimits, limit, stackLimit, bound) => {
  const warnings = bound ? [`The stack can grow to only ${bound}.`] : [];
  expect(caps(ulimits, limit)).toMatchObject({ stackLimit, warnings });
});

test.each([
  [{ s: 64 }, 'killed by SIGBUS', 50, '"ulimit -H -s"'],
  [{ s: 64 }, 'exit code 139\nSegmentation fault', 65, '"ulimit -H -s"'],
  [{ s: 64 }, 'killed by SIGABRT\nfatal runtime error: stack overflow', 65, '"ulimit -H -s"'],
  [{ s: 64 }, 'exit code 1\nERROR: AddressSanitizer: stack-overflow', 65, '"ulimit -H -s"'],
  [{ s: 64 }, 'killed by SIGSEGV', 45, undefined],
  [{ s: 64 }, 'killed by SIGFPE', 65, undefined],
  [{ s: 64 }, 'exit code 1\njava.lang.StackOverflowError', 65, undefined],
  [{ s: 64 }, 'killed by SIGABRT\nstd::bad_alloc', 65, undefined],
  [{}, 'killed by SIGSEGV', 250, undefined],
  [{ v: 8192 }, 'killed by SIGSEGV', 250, undefined],
  [{ v: 8192 }, 'killed by SIGABRT\nstd::bad_alloc', 1, '"ulimit -v"'],
  [{ v: 8192 }, 'exit code 1\nCould not reserve enough space for object heap', 1, '"ulimit -v"'],
  [{ d: 200 }, 'killed by SIGSEGV', 1, '"ulimit -d"'],
])('under %j, %j at %i MB may come from %s', (ulimits, text, megabytes, cap) => {
  expect(caps(ulimits).capBehind({ peakBytes: megabytes * MB }, text)).toEqual(cap && expect.stringContaining(cap));
});
