/** `submit` and `status` on large batches of small inputs: requests, time and memory for each input. */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { mersenne } from 'pure-rand/generator/mersenne';
import { OFFLINE } from '../../infra/local/environment.ts';
import { answerKeyOf, encodeKey, INPUT_ETAG, reportKeyOf } from '../../src/pipeline/keys.ts';
import { writeReport } from '../../src/pipeline/report.ts';
import { resultOf } from '../../src/pipeline/result.ts';
import { md5 } from '../support/buckets.ts';
import { CLI, folderWith, run } from '../support/command.ts';
import { caseFile } from '../support/grids.ts';
import { PLAIN, printRow, SAVE_USAGE } from './measure.ts';

const PAGE_KEYS = 1000;
/** 500 jobs a second. That is slower than the client uploads, so it has to poll a backlog. */
const [TICK_MS, JOBS_PER_TICK] = [100, 50];

/** Its keys are ASCII, so JavaScript sorts them as S3 does. */
class MemoryBucket {
  objects = new Map();
  keys = [];
  sorted = true;

  put(key, bytes, headers = {}) {
    if (!this.objects.has(key)) this.keys.push(key);
    this.sorted = false;
    this.objects.set(key, { bytes, headers: { etag: `"${md5(bytes)}"`, 'content-length': bytes.length, ...headers } });
  }

  page(query) {
    if (!this.sorted) this.keys.sort();
    this.sorted = true;
    const after = query.get('continuation-token') ?? query.get('start-after') ?? '';
    const first = this.keys.findIndex((key) => key > after && key.startsWith(query.get('prefix') ?? ''));
    const keys = first < 0 ? [] : this.keys.slice(first, first + PAGE_KEYS);
    const entries = keys.map((key) => {
      const { bytes, headers } = this.objects.get(key);
      const facts = `<ETag>${headers.etag}</ETag><Size>${bytes.length}</Size><StorageClass>STANDARD</StorageClass>`;
      return `<Contents><Key>${encodeKey(key)}</Key><LastModified>2026-01-01T00:00:00.000Z</LastModified>${facts}</Contents>`;
    });
    const more = first >= 0 && first + PAGE_KEYS < this.keys.length;
    const token = more ? `<NextContinuationToken>${keys.at(-1)}</NextContinuationToken>` : '';
    return `<ListBucketResult><EncodingType>url</EncodingType><IsTruncated>${more}</IsTruncated>${token}${entries.join('')}</ListBucketResult>`;
  }
}

/** The buckets "inputs" and "outputs" and a function between them. */
async function startStandIn() {
  const buckets = { inputs: new MemoryBucket(), outputs: new MemoryBucket() };
  const queue = [];
  const generator = mersenne(1);
  /** In no order, as Lambda takes events that it has throttled. */
  const solveAny = () => {
    const at = uniformInt(generator, 0, queue.length - 1);
    const key = queue[at];
    queue[at] = queue.at(-1);
    queue.pop();
    const { bytes } = buckets.inputs.objects.get(key);
    const etag = md5(bytes);
    const { report, answer } = resultOf({ key, etag, size: bytes.length }, bytes);
    buckets.outputs.put(answerKeyOf(key), answer, { [`x-amz-meta-${INPUT_ETAG}`]: etag });
    buckets.outputs.put(reportKeyOf(key), writeReport(report));
  };
  const jobs = setInterval(() => {
    for (let job = 0; job < JOBS_PER_TICK && queue.length > 0; job++) solveAny();
  }, TICK_MS);
  const server = createServer(async (request, response) => {
    standIn.requests++;
    const { pathname, searchParams } = new URL(request.url, 'http://stand-in');
    const [, name, key] = /^\/(\w+)\/?(.*)/.exec(decodeURIComponent(pathname));
    if (!key) return response.end(buckets[name].page(searchParams));
    if (request.method === 'PUT') {
      const bytes = await buffer(request);
      buckets.inputs.put(key, bytes);
      queue.push(key);
      return response.writeHead(200, { etag: `"${md5(bytes)}"` }).end();
    }
    const { bytes, headers } = buckets[name].objects.get(key);
    response.writeHead(200, headers).end(bytes);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const standIn = {
    requests: 0,
    flags: [
      '--input-bucket',
      'inputs',
      '--output-bucket',
      'outputs',
      '--endpoint',
      `http://127.0.0.1:${server.address().port}`,
    ],
    [Symbol.dispose]() {
      clearInterval(jobs);
      server.close();
    },
  };
  return standIn;
}

async function measureBatch(size) {
  using standIn = await startStandIn();
  using folder = folderWith(SAVE_USAGE);
  const input = caseFile('staircase.in');
  for (let file = 0; file < size; file++) folder.write(`in/${file}.in`, input);

  const measure = async (...args) => {
    standIn.requests = 0;
    // A process inherits the peak of the one that forks it, so a small shell stands in between.
    const line = [
      '-c',
      '"$@"; exit',
      'sh',
      process.execPath,
      '--require',
      './usage.cjs',
      CLI,
      ...args,
      ...standIn.flags,
    ];
    const begin = performance.now();
    const { stdout, stderr } = await run('sh', line, { cwd: folder.cwd, env: { ...PLAIN, ...OFFLINE } });
    const ms = performance.now() - begin;
    assert.ok(stdout.includes(`s: ${size} solved`), stderr);
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(folder.read('usage'));
    return [standIn.requests, ms, (userCPUTime + systemCPUTime) / 1000, maxRSS].map((total) => total / size);
  };
  const submit = await measure('submit', 'in', '--out', 'out');
  assert.equal(readdirSync(folder.path('out')).length, 2 * size);
  return { submit, status: await measure('status') };
}

export async function measureBatches(sizes = [10_000, 100_000]) {
  const [small, large] = [await measureBatch(sizes[0]), await measureBatch(sizes[1])];
  const fixed = (values) => values.map((value) => value.toFixed(2));
  for (const command of ['submit', 'status']) {
    console.log(`\n${command}, for each input`);
    printRow('inputs', ['requests', 'ms', 'CPU, ms', 'peak memory, KiB']);
    printRow(String(sizes[0]), fixed(small[command]));
    printRow(String(sizes[1]), fixed(large[command]));
    printRow('ratio', fixed(large[command].map((value, at) => value / small[command][at])));
  }
}
