/** The notification by which an upload starts a job. */
import { Annotations, Aspects, CfnResource, FeatureFlags, Stack } from 'aws-cdk-lib';
import type * as lambda from 'aws-cdk-lib/aws-lambda';
import * as s3 from 'aws-cdk-lib/aws-s3';
import { LambdaDestination } from 'aws-cdk-lib/aws-s3-notifications';
import { S3_KEEP_NOTIFICATION_IN_IMPORTED_BUCKET } from 'aws-cdk-lib/cx-api';
import type { Construct, IConstruct } from 'constructs';
import { acknowledge } from './acknowledge.ts';
import { type KeyFilter, notificationFilters } from './filter.ts';
import { requireOneCopy } from './one-copy.ts';
import { notifyingBucket } from './shared-notification.ts';

export function addTrigger(
  scope: Construct,
  inputBucket: s3.IBucket,
  filter: KeyFilter,
  solver: lambda.Function,
): void {
  const stack = Stack.of(scope);
  if (Stack.of(inputBucket) !== stack) warnIfOwnerErases(scope, inputBucket);
  const bucket = notifyingBucket(scope, inputBucket);
  requireOneCopy(bucket);
  // Every kind of upload counts, as large ones end in CompleteMultipartUpload.
  bucket.addEventNotification(s3.EventType.OBJECT_CREATED, orderedDestination(solver), ...notificationFilters(filter));
  for (const helper of stack.node.children.filter(({ node }) => node.id.startsWith('BucketNotificationsHandler'))) {
    acknowledge(helper, 'AwsSolutions-IAM4', "CDK's own helper sets the notification, and logs by a managed policy.");
  }
}

/** Makes the notification depend on the failure destination, since a bucket that is in use starts jobs at once. */
function orderedDestination(solver: lambda.Function): s3.IBucketNotificationDestination {
  return {
    bind(scope, bucket) {
      const { dependencies = [], ...config } = new LambdaDestination(solver).bind(scope, bucket);
      return { ...config, dependencies: [...dependencies, solver.node.findChild('EventInvokeConfig')] };
    },
  };
}

/** Without the flag, the stack that made a bucket replaces all of its notifications whenever it sets its own. */
function warnIfOwnerErases(scope: Construct, bucket: s3.IBucket): void {
  const flag = S3_KEEP_NOTIFICATION_IN_IMPORTED_BUCKET;
  if (!(bucket instanceof s3.Bucket) || FeatureFlags.of(bucket).isEnabled(flag)) return;
  // An aspect, because the owner may add a notification after this point.
  Aspects.of(bucket).add({
    visit(node: IConstruct): void {
      if (!CfnResource.isCfnResource(node) || node.cfnResourceType !== 'Custom::S3BucketNotifications') return;
      const text = `a change to the notifications of ${bucket.node.path} will erase the trigger: set ${flag} to true`;
      Annotations.of(scope).addWarningV2('highway2:triggerErased', text);
    },
  });
}
