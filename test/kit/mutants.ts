/** Plausible wrong programs, each with a grid of the suite that it fails on. */
import type { Habits } from './entry.ts';

type Mutant = [mistake: string, grid: string, habits: Partial<Habits>];

const int32 = (value: number) => value | 0;

/** These crash, run out of time or print a wrong k, so each half of the suite must catch them by itself. */
export const IN_BOTH_HALVES: Mutant[] = [
  ['the running fall of the tolls in 32 bits', 'dense-10x30000', { excess: int32 }],
  ["a set's weight in 32 bits", 'stairs-10x30000', { setWeight: int32 }],
  ["an arc's weight in 32 bits", 'stairs-3x30000', { arcWeight: int32 }],
  ["a lane's toll in 32 bits", 'stairs-3x30000', { laneToll: int32 }],
  ['tolls in 16 bits', 'dense-60x40', { toll: (toll) => (toll << 16) >> 16 }],
  ['tries of 14 levels', 'ripples-30000x10', { key: (hour) => hour % 2 ** 14 }],
  ['the last hour left out', 'stairs-30000x10', { skippedHours: 1 }],
  ['the last inner gate left out', 'stairs-30000x10', { skippedGates: 1 }],
  ['walls that leave a lane an hour late', 'lane-change', { leaves: (j, limit) => j < limit }],
  ['room for 29,999 hours', 'extremes-30000x2', { holdsGrid: (n) => n < 30_000 }],
  ['room for 29,999 gates', 'extremes-2x30000', { holdsGrid: (_, m) => m < 30_000 }],
  ['room for 299,999 cells', 'stairs-10x30000', { holdsGrid: (n, m) => n * m < 300_000 }],
  ['room for a shorter side of 546', 'stairs-548x547', { holdsGrid: (n, m) => Math.min(n, m) < 547 }],
  ['room for 550 hours, unless m <= 10', 'ripples-3000x100', { holdsGrid: (n, m) => n <= 550 || m <= 10 }],
  ['room for 550 gates, unless n <= 10', 'dense-100x3000', { holdsGrid: (n, m) => m <= 550 || n <= 10 }],
  ['room for 200,000 arcs', 'ripples-3000x100', { holdsArcs: (count) => count <= 200_000 }],
  ['room for k = 546', 'stairs-548x547', { holdsTable: (_, k) => k < 547 }],
  ['room for 299,999 new tolls', 'stairs-30000x10', { holdsTable: (n, k) => n * k < 300_000 }],
  ['sorted arrays for sets, and time for 10^9 copies', 'drain-30000x10', { copies: 1e9 }],
];

/** These spoil the table and leave k right, so only q = 1 shows them. */
export const IN_THE_TABLE: Mutant[] = [
  ["a set's weight in a float", 'dense-10x30000', { setWeight: Math.fround }],
  ["a row's sum in 32 bits", 'fall-2x30000', { rowSum: int32 }],
  ["a trip's cost in 32 bits", 'fall-2x30000', { tripCost: int32 }],
  ['new tolls printed in 32 bits', 'rise-2x30000', { printed: int32 }],
  ['new tolls printed with ten digits', 'rise-2x30000', { printed: (toll) => toll % 1e10 }],
  ['10^9 for infinity', 'fall-2x30000', { infinity: 1e9 }],
  ['2^31 - 1 for infinity', 'fall-2x30000', { infinity: 2 ** 31 - 1 }],
  ['10^10 for infinity', 'fall-2x30000', { infinity: 1e10 }],
];
