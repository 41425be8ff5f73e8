/** A user's app, as docs/own-app.md shows it: the built package, a bucket that is already there, and a submitter. */
import { App, Stack } from 'aws-cdk-lib';
import { User } from 'aws-cdk-lib/aws-iam';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { Highway2Pipeline } from 'highway2/infra';

const app = new App();
const { stackName, bucket, bucketStack, results, submitter, props, second } = JSON.parse(
  app.node.getContext('rehearsal'),
);
const stack = new Stack(app, stackName);
const inputBucket = Bucket.fromBucketName(bucketStack ? new Stack(app, bucketStack) : stack, 'Tests', bucket);
const outputBucket = results && Bucket.fromBucketName(stack, 'Results', results);
const pipeline = new Highway2Pipeline(stack, 'Highway2', { inputBucket, outputBucket, ...props });
if (submitter) pipeline.grantSubmit(new User(stack, 'Submitter', { userName: submitter }));
if (second) new Highway2Pipeline(stack, 'Second', { inputBucket, ...second });
