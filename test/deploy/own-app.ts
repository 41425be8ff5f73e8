/** A user's app, as docs/deploying.md shows it: the built package, and a bucket that is already there. */
import { App, Stack } from 'aws-cdk-lib';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { Highway2Pipeline } from 'highway2/infra';

const stack = new Stack(new App(), 'Contest');
new Highway2Pipeline(stack, 'Highway2', {
  inputBucket: Bucket.fromBucketName(stack, 'Tests', stack.node.getContext('bucket')),
});
