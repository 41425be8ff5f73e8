/** `npm run bench [-- PART...]`: the figures in the docs. Run it on an idle machine. */
import { cpus } from 'node:os';
import { measureArchives } from './archives.ts';
import { measureBatches } from './batches.ts';
import { measureClass } from './class.ts';
import { measureGrowth } from './growth.ts';
import { measureMemory, measureStart } from './process.ts';
import { measureSizing } from './sizing.ts';
import {
  measureNesting,
  measurePackages,
  measurePairing,
  measureRuns,
  measureTenfold,
  measureZip,
} from './small-tests.ts';
import { measureChecker, measureForms, measureSpeed } from './speed.ts';
import { measureColdJob, measureFirstCall, measureFolder } from './waiting.ts';

const PARTS = {
  first: measureFirstCall,
  folder: measureFolder,
  cold: measureColdJob,
  speed: measureSpeed,
  forms: measureForms,
  checker: measureChecker,
  growth: measureGrowth,
  memory: measureMemory,
  start: measureStart,
  sizing: measureSizing,
  archives: measureArchives,
  class: measureClass,
  zip: measureZip,
  pairing: measurePairing,
  nesting: measureNesting,
  tenfold: measureTenfold,
  packages: measurePackages,
  runs: measureRuns,
  batches: measureBatches,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (!chosen.every((name) => Object.hasOwn(PARTS, name))) {
  console.error(`Usage: npm run bench [-- PART...], where the parts are ${Object.keys(PARTS).join(', ')}`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${process.platform} ${process.arch}, ${cpus().length} x ${cpus()[0].model}`);
for (const name of chosen) await PARTS[name]();
