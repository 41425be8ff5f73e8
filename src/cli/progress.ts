/** The progress of a batch, on standard error: a bar on a terminal, plain lines elsewhere. */
import { SingleBar } from 'cli-progress';
import type { Listener } from '../batch/submit.ts';

const LINE_EVERY_MS = 2000;

export class Progress implements Listener {
  private readonly bar: SingleBar;
  private uploads = 0;

  constructor(total: number) {
    const counts = '{sent}/{total} sent, {value}/{total} done';
    this.bar = new SingleBar({
      format: process.stderr.isTTY ? `[{bar}] ${counts}` : counts,
      barsize: 30,
      // Cut a long line, and leave the terminal's own wrapping alone: an interrupt would not restore it.
      linewrap: true,
      noTTYOutput: true,
      notTTYSchedule: LINE_EVERY_MS,
    });
    // Progress that nobody reads is no reason to stop.
    process.stderr.on('error', () => this.bar.stop());
    this.bar.start(total, 0, { sent: 0 });
  }

  sent(): void {
    this.bar.update({ sent: ++this.uploads });
  }

  decided(): void {
    this.bar.increment();
  }

  stop(): void {
    this.bar.stop();
  }
}
