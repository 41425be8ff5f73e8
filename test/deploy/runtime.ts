/** Lambda's Node runtime for one event, started in the unpacked asset. Usage: runtime.ts HANDLER SECONDS < EVENT */
import { randomUUID } from 'node:crypto';
import http from 'node:http';
import https from 'node:https';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { json } from 'node:stream/consumers';

// CDK's helper that empties a bucket answers CloudFormation over HTTPS, which moto does not speak.
https.request = (options, onResponse) =>
  http.request({ ...options, port: new URL(process.env.AWS_ENDPOINT_URL).port }, onResponse);

const [file, name] = process.argv[2].split('.');
const handler = createRequire(import.meta.url)(resolve(file))[name];
const deadline = Date.now() + 1000 * Number(process.argv[3]);

const context = {
  awsRequestId: randomUUID(),
  functionName: process.env.AWS_LAMBDA_FUNCTION_NAME,
  getRemainingTimeInMillis: (): number => deadline - Date.now(),
};

try {
  await handler(await json(process.stdin), context);
} catch (error) {
  // Left uncaught, it would come with a whole line of the minified bundle.
  console.error(String(error));
  process.exitCode = 1;
}
