/**
 * When `submit` triggers the function again for inputs that have no result, and for how many.
 *
 * From outside, a lost event looks like one that a throttled function has not reached yet, and more events would only
 * slow that function down. So a silence starts a probe of a few inputs, with exponential back-off. Each input that is
 * then answered allows two more, as in TCP's slow start. A result that comes by itself shows that events do flow,
 * and stops that growth until Lambda has retried every event that it may be holding back.
 */

const FIRST_SILENCE_MS = 30_000;
const LONGEST_SILENCE_MS = 120_000;
/** Lambda doubles the wait of a throttled event, so the wait is at most the event's age, and at most this. */
const LONGEST_BACK_OFF_MS = 300_000;
const PROBE_SIZE = 4;
const MOST_UNANSWERED = 100;

export class RetriggerSchedule {
  private readonly firstSilenceMs: number;
  private readonly firstUploadAt: number;
  private silenceMs: number;
  private eventsFlowUntil = -Infinity;
  private probeAt: number;
  private allowed = 0;
  /** The inputs that were triggered again since the last probe began, and have no result yet. */
  private unanswered = 0;

  /** A short `timeoutMs` brings the first probe forward, so that there is time for its answer. */
  constructor(firstUploadAt: number, now: number, timeoutMs: number, probeAtOnce: boolean) {
    this.firstUploadAt = firstUploadAt;
    this.firstSilenceMs = Math.min(FIRST_SILENCE_MS, timeoutMs / 3);
    this.silenceMs = this.firstSilenceMs;
    this.probeAt = probeAtOnce ? now : now + this.silenceMs;
  }

  /** Counts new results: of inputs that were triggered again, and of those that were not. */
  recordResults(now: number, retriggered: number, others: number): void {
    if (retriggered + others === 0) return;
    this.unanswered = Math.max(0, this.unanswered - retriggered);
    if (others > 0) this.eventsFlowUntil = now + Math.min(now - this.firstUploadAt, LONGEST_BACK_OFF_MS);
    this.allowed = now > this.eventsFlowUntil ? 2 * retriggered : 0;
    this.silenceMs = this.firstSilenceMs;
    this.probeAt = now + this.silenceMs;
  }

  /** How many inputs to trigger now. Only a probe may take one that has been triggered again before. */
  due(now: number): { count: number; probe: boolean } {
    const probe = now >= this.probeAt;
    if (probe) {
      this.silenceMs = Math.min(2 * this.silenceMs, LONGEST_SILENCE_MS);
      this.probeAt = now + this.silenceMs;
      this.unanswered = 0;
    }
    const count = probe ? PROBE_SIZE : Math.min(this.allowed, MOST_UNANSWERED - this.unanswered);
    this.unanswered += count;
    this.allowed = 0;
    return { count, probe };
  }
}
