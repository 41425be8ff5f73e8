/** Keeps CloudWatch able to publish to the topic that the alarms notify. */
import { ArnFormat, Aspects, Stack, Stage } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as sns from 'aws-cdk-lib/aws-sns';
import type { Construct, IConstruct } from 'constructs';

/**
 * A topic's default policy lets its account's alarms in, but any policy of its own takes the default's place. So the
 * statement goes into each policy that the app gives the topic, and a topic that has none is left without.
 */
export function letAlarmsPublish(scope: Construct, topic: sns.ITopic): void {
  const stack = Stack.of(scope);
  // To name the two alarms would make the topic's stack depend on this one, which depends on it.
  const alarms = { service: 'cloudwatch', resource: 'alarm', resourceName: '*' };
  const sourceArn = stack.formatArn({ ...alarms, arnFormat: ArnFormat.COLON_RESOURCE_NAME });
  // SNS wants a different id on each statement. CDK merges those of pipelines that share a stack and a topic.
  const sid = `Highway2Alarms${stack.node.addr.slice(-8)}${topic.node.addr.slice(-8)}`;
  // An aspect, because the policy may be added after this point.
  Aspects.of(Stage.of(scope) ?? stack).add({
    visit(node: IConstruct): void {
      if (!(node instanceof sns.TopicPolicy)) return;
      if (!(node.node.defaultChild as sns.CfnTopicPolicy).topics.includes(topic.topicArn)) return;
      node.document.addStatements(
        new iam.PolicyStatement({
          sid,
          principals: [new iam.ServicePrincipal('cloudwatch.amazonaws.com')],
          actions: ['sns:Publish'],
          resources: [topic.topicArn],
          conditions: { ArnLike: { 'aws:SourceArn': sourceArn } },
        }),
      );
    },
  });
}
