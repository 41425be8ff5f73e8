/** CDK tells its constructs by their classes, which fails if the app and this package each load a copy of it. */
import { Annotations } from 'aws-cdk-lib';
import { Construct, type IConstruct } from 'constructs';

const ADVICE =
  'highway2 has loaded a second copy of CDK, as it does when a checkout is installed by its folder: ' +
  'run "npm pack" in the checkout, and install the .tgz file';

const isOfOurCopy = (construct: IConstruct): boolean => construct instanceof Construct;

/** A warning only, since a pipeline that is given none of the app's resources still works. */
export function warnOfSecondCopy(scope: Construct): void {
  if (!isOfOurCopy(scope.node.root)) Annotations.of(scope).addWarningV2('highway2:secondCopy', ADVICE);
}

/** @throws Error */
export function requireOneCopy(resource: IConstruct): void {
  if (!isOfOurCopy(resource)) throw new Error(`cannot use ${resource.node.path}, because ${ADVICE}`);
}
