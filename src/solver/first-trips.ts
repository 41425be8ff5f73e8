import type { Arena } from './arena.ts';
import type { Grid } from './grid.ts';
import type { Trips } from './trips.ts';

/**
 * f(0, h) and f(h, h), which the sweep finds on its way. O(1) an hour.
 *
 * The sets of the inner gates weigh, in all, what a trip saves there by starting in hour 0 and not in
 * this hour. A fall in the tolls that is met by keys only uses that saving up. The rest is a cheaper trip.
 */
export class FirstTrips implements Trips {
  readonly fromStart: Float64Array;
  readonly withinHour: Float64Array;
  private readonly grid: Grid;

  constructor(grid: Grid, arena: Arena) {
    this.grid = grid;
    this.fromStart = arena.float64('trips.fromStart', grid.hours);
    this.withinHour = arena.float64('trips.withinHour', grid.hours);
    let sum = 0;
    for (let gate = 0; gate < grid.gates; gate++) sum += grid.tolls[gate];
    this.fromStart[0] = this.withinHour[0] = sum;
  }

  /** Since the hour before, the inner tolls have `fallen` by so much in all, and `unmet` of their fall found no key. */
  addHour(hour: number, fallen: number, unmet: number): void {
    const { gates, tolls } = this.grid;
    const row = hour * gates;
    const firstRise = tolls[row] - tolls[row - gates];
    const lastRise = tolls[row + gates - 1] - tolls[row - 1];
    this.fromStart[hour] = this.fromStart[hour - 1] - unmet + lastRise;
    this.withinHour[hour] = this.withinHour[hour - 1] + firstRise - fallen + lastRise;
  }
}
