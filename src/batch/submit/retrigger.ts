/** Starts the jobs of a batch again when their results do not come: by an invocation, or else by another upload. */
import pMap from 'p-map';
import { describeError } from '../../base/describe-error.ts';
import { INPUT_SHA256 } from '../../pipeline/bucket.ts';
import type { Connection } from '../connect/connection.ts';
import { rethrowIfFatal } from '../failures/errors.ts';
import { describeSilence, type Pause } from '../wait.ts';
import type { Collector, Pending } from './collector.ts';
import type { RetriggerSchedule } from './retrigger-schedule.ts';
import { digestOf } from './uploads.ts';

export class Retrigger {
  private readonly connection: Connection;
  private readonly collector: Collector;
  /** Lambda's last word on whether the function may be invoked. */
  private invocable: Promise<boolean> | undefined;

  constructor(connection: Connection, collector: Collector) {
    this.connection = connection;
    this.collector = collector;
  }

  /** Asks Lambda the first time only. @throws FatalError if the function is gone. */
  canInvoke(): Promise<boolean> {
    this.invocable ??= this.connection.solver?.canInvoke() ?? Promise.resolve(false);
    return this.invocable;
  }

  /** Triggers the jobs that the schedule allows now, and returns whether there were any. */
  async runDue(schedule: RetriggerSchedule, pause: Pause<Pending>): Promise<boolean> {
    const { ended, now } = pause;
    const retriggered = ended.filter(({ retriggers }) => retriggers > 0).length;
    schedule.recordResults(now, retriggered, ended.length - retriggered);
    const { count, probe } = schedule.due(now);
    if (count === 0) return false;

    const { collector, connection } = this;
    const chosen = this.choose(count, probe);
    // An upload would destroy someone else's version. A probe looks at every input, since that may be why none answers.
    await collector.failReplaced(probe ? [...collector.pending] : chosen);
    const items = chosen.filter((item) => collector.pending.has(item));
    if (probe && items.length > 0) await this.announceProbe({ ...pause, waiting: collector.pending.size });
    await pMap(items, (item) => this.trigger(item), { concurrency: connection.concurrency });
    return true;
  }

  private async announceProbe(pause: Pause<Pending>): Promise<void> {
    // Asks Lambda anew, as the stack may have been destroyed since the batch began.
    this.invocable = undefined;
    const how = (await this.canInvoke()) ? 'invoking the function' : 'uploading again';
    const plan = `A new or busy pipeline can take minutes; triggering a few jobs by ${how}.`;
    this.connection.tell(`${describeSilence(pause)}. ${plan}`);
  }

  /** Takes the inputs that were triggered least often, so that one that can have no result holds up no other. */
  private choose(count: number, probe: boolean): Pending[] {
    const waiting = [...this.collector.pending];
    const ranked = probe
      ? waiting.toSorted((one, other) => one.retriggers - other.retriggers || one.size - other.size)
      : waiting.filter(({ retriggers }) => retriggers === 0);
    const chosen = new Set(ranked.slice(0, count));
    // An archive is read fastest in its own order.
    return waiting.filter((item) => chosen.has(item));
  }

  private async trigger(item: Pending): Promise<void> {
    const { inputs, solver } = this.connection;
    item.retriggers++;
    try {
      if (solver && (await this.canInvoke())) return await solver.invoke(item.key);
    } catch {
      // Whatever kept Lambda from taking the event, an upload sends one too, and says why if it fails.
      this.invocable = Promise.resolve(false);
    }
    try {
      const bytes = await item.file.read();
      if (digestOf(bytes) !== item.digest) throw new Error('the file has changed since it was uploaded');
      item.etag = await inputs.upload(item.key, bytes, { [INPUT_SHA256]: item.digest });
    } catch (error) {
      rethrowIfFatal(error);
      item.lastError = `no result yet, and cannot upload it again: ${describeError(error)}`;
    }
  }
}
