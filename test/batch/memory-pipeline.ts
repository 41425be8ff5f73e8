/** A pipeline in memory, on a clock that moves only when the client sleeps. A test says when each job runs. */
import { BatchBucket } from '../../src/batch/connect/batch-bucket.ts';
import { DEFAULT_OPTIONS } from '../../src/batch/connect/connection.ts';
import { Denials } from '../../src/batch/failures/denials.ts';
import { answerKeyOf, INPUT_ETAG, reportKeyOf } from '../../src/pipeline/keys.ts';
import { writeReport } from '../../src/pipeline/report.ts';
import { resultOf } from '../../src/pipeline/result.ts';
import { etagOf } from '../pipeline/memory-bucket.ts';

export const MINUTE = 60_000;

export function memoryPipeline(options = {}) {
  let agenda = [];
  const sleep = async (ms) => {
    pipeline.now += ms;
    const due = agenda.filter(({ at }) => at <= pipeline.now);
    agenda = agenda.filter((each) => !due.includes(each));
    for (const { act } of due) act();
  };
  /** Every request is logged, such as "read a.out", and then `onRequest` may throw or change the buckets. */
  const request = (call) => {
    pipeline.requests.push(call);
    pipeline.onRequest(call);
  };
  const bucketOf = (name) => {
    const objects = new Map();
    const put = (key, data, metadata = {}) => {
      const bytes = Buffer.from(data);
      objects.set(key, { key, bytes, metadata, etag: etagOf(bytes), size: bytes.length, modified: pipeline.now });
      return objects.get(key).etag;
    };
    const after =
      (action, work) =>
      async (key, ...rest) => {
        request(`${action} ${key}`);
        return work(key, ...rest);
      };
    const page = async ({ Prefix, StartAfter = '' }) => {
      request(`list ${name}`);
      const keys = [...objects.keys()].filter((key) => key.startsWith(Prefix) && key > StartAfter);
      return { entries: keys.sort().map((key) => objects.get(key)) };
    };
    const get = (key) => objects.get(key);
    const calls = { page, read: after('read', get), head: after('head', get), upload: after('upload', put) };
    return Object.assign(new BatchBucket(undefined, name), { objects, put }, calls);
  };
  const [inputs, outputs] = [bucketOf('inputs'), bucketOf('outputs')];

  const pipeline = {
    now: 0,
    requests: [],
    told: [],
    onRequest: (_call) => {},
    inputs,
    outputs,
    connection: {
      ...DEFAULT_OPTIONS,
      timeoutMs: MINUTE,
      target: {},
      denials: new Denials(),
      clock: { now: () => pipeline.now, sleep },
      tell: (line) => pipeline.told.push(line),
      inputs,
      outputs,
      ...options,
    },
    at: (at, act) => agenda.push({ at, act }),
    count: (call) => pipeline.requests.filter((each) => each === call).length,
    /** Stores what a job would for the input as it is now, or as `data`. */
    solve(key, data = undefined) {
      if (data) inputs.put(key, data);
      const { bytes, etag, size } = inputs.objects.get(key);
      const { report, answer } = resultOf({ key, etag, size }, bytes);
      if (answer) outputs.put(answerKeyOf(key), answer, { [INPUT_ETAG]: etag });
      outputs.put(reportKeyOf(key), writeReport(report), { [INPUT_ETAG]: etag });
    },
    /** The next `times` such requests fail. */
    fail(call, error, times = Infinity) {
      const before = pipeline.onRequest;
      let left = times;
      pipeline.onRequest = (made) => {
        before(made);
        if (made === call && left-- > 0) throw error;
      };
    },
  };
  return pipeline;
}
