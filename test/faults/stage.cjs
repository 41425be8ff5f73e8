// Preloaded into the command and its worker threads. A site is a call on a file below the working folder, or of zlib,
// known by its thread and its stack. Each call adds its site to the file SITES. STAGED names one that is to fail.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const os = require('node:os');
const { resolve, sep } = require('node:path');
const { isMainThread } = require('node:worker_threads');
const zlib = require('node:zlib');

const CALLS = {
  EMFILE: ['openSync', 'readdirSync'],
  EIO: ['readSync', 'readFileSync', 'statSync', 'lstatSync', 'fstatSync', 'accessSync'],
  ENOSPC: ['writeFileSync', 'mkdirSync', 'renameSync'],
};

const staged = JSON.parse(process.env.STAGED ?? '{}');
const sites = fs.openSync(process.env.SITES, 'a');
const ours = new Set();
let seen = 0;
let broken;
Error.stackTraceLimit = 40;

function failsNow(name) {
  // Which calls of Node's own led here varies with timing.
  const frames = new Error().stack
    .split('\n')
    .filter((line) => /cli(-full)?\.js|which/.test(line) && !/async/.test(line));
  const site = `${isMainThread ? 'main' : 'worker'} ${name} ${createHash('md5').update(frames.join()).digest('hex')}`;
  const isDue = site === staged.site && seen++ === staged.skip;
  if (isDue && staged.lasts) broken = name;
  fs.writeSync(sites, `${isDue ? 'failed' : site}\n`);
  return isDue || name === broken;
}

const isOurs = (file) =>
  typeof file === 'number' ? ours.has(file) : (resolve(`${file}`) + sep).startsWith(process.cwd() + sep);

for (const [code, names] of Object.entries(CALLS)) {
  for (const name of names) {
    const real = fs[name];
    fs[name] = (file, ...rest) => {
      const counts = !(file instanceof URL) && isOurs(file);
      if (counts && failsNow(name)) {
        // A full disk takes a part of what is written.
        if (name === 'writeFileSync') real(file, rest[0].slice(0, 1), rest[1]);
        throw Object.assign(new Error(`${code}: staged`), { code, syscall: name });
      }
      const result = real(file, ...rest);
      if (name === 'openSync') ours[counts ? 'add' : 'delete'](result);
      return result;
    };
  }
}

for (const name of ['gunzipSync', 'inflateRawSync']) {
  const real = zlib[name];
  const value = (...args) => {
    if (failsNow(name)) throw new RangeError('Array buffer allocation failed');
    return real(...args);
  };
  Object.defineProperty(zlib, name, { value });
}

if (process.env.WITH_WORKERS) {
  // Every task then seems long enough to be worth a worker.
  let now = 0;
  if (isMainThread) performance.now = () => (now += 1000);
  os.availableParallelism = () => 2;
}
