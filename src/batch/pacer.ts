/**
 * When to prompt a silent pipeline, and for how many inputs.
 *
 * From outside, a lost event looks like one that a throttled function has not reached yet, and more events
 * would only slow that function down. So silence earns a few prompts, ever more seldom. Each one that is
 * answered earns two more, as in TCP's slow start, which keeps them to the pace at which the function works.
 * But a result that comes unprompted shows that events do flow. Then answers earn nothing, until every event
 * that Lambda may be holding back has had another turn.
 */

const FIRST_SILENCE_MS = 30_000;
const LONGEST_SILENCE_MS = 120_000;
/** Lambda doubles the wait of a throttled event, so the wait is at most the event's age, and at most this. */
const LONGEST_BACK_OFF_MS = 300_000;
const PROBES = 4;
const MOST_UNANSWERED = 100;

export class Pacer {
  private readonly firstSilenceMs: number;
  private readonly firstUploadAt: number;
  private silenceMs: number;
  private flowingUntil = -Infinity;
  private probeAt: number;
  private earned = 0;
  /** Of the prompts since the last probe. */
  private unanswered = 0;

  /** A short `timeoutMs` brings the first prompt forward, so that there is time for its answer. */
  constructor(firstUploadAt: number, now: number, timeoutMs: number) {
    this.firstUploadAt = firstUploadAt;
    this.firstSilenceMs = Math.min(FIRST_SILENCE_MS, timeoutMs / 3);
    this.silenceMs = this.firstSilenceMs;
    this.probeAt = now + this.silenceMs;
  }

  /** Skips the first silence. */
  hurry(now: number): void {
    this.probeAt = now;
  }

  /** Takes note of new results: how many had been prompted for, and how many came by themselves. */
  heard(now: number, prompted: number, unprompted: number): void {
    if (prompted + unprompted === 0) return;
    this.unanswered = Math.max(0, this.unanswered - prompted);
    if (unprompted > 0) this.flowingUntil = now + Math.min(now - this.firstUploadAt, LONGEST_BACK_OFF_MS);
    this.earned = now > this.flowingUntil ? 2 * prompted : 0;
    this.silenceMs = this.firstSilenceMs;
    this.probeAt = now + this.silenceMs;
  }

  /** How many prompts to send now. Only a probe may go to an input that has had one already. */
  due(now: number): { count: number; probe: boolean } {
    if (now >= this.probeAt) {
      this.silenceMs = Math.min(2 * this.silenceMs, LONGEST_SILENCE_MS);
      this.probeAt = now + this.silenceMs;
      this.unanswered = PROBES;
      this.earned = 0;
      return { count: PROBES, probe: true };
    }
    const count = Math.min(this.earned, MOST_UNANSWERED - this.unanswered);
    this.unanswered += count;
    this.earned = 0;
    return { count, probe: false };
  }
}
