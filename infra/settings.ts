/** The context values that set up the stack, from `-c` or from a file. The construct reads the first two itself. */
export const SETTINGS = [
  'memorySize',
  'timeoutSeconds',
  'inputPrefix',
  'inputSuffix',
  'alarmTopicArn',
  'removalPolicy',
  'stackName',
] as const;

export type Setting = (typeof SETTINGS)[number];

/** Feature flags, the results of look-ups and other tools' keys have a colon. The CLI has two notes that lack one. */
const NOT_OURS = /:|^(acknowledged-issue-numbers|cli-telemetry)$/;

/** A setting that is mistyped or misplaced would leave its default in force, and that can mean another stack. */
export function refuseUnusedKeys(context: object, cdkJson: object): void {
  const unknown = Object.keys(context).filter((key) => !SETTINGS.includes(key as Setting) && !NOT_OURS.test(key));
  if (unknown.length > 0) {
    throw new Error(`no such setting: ${unknown.join(', ')}. The settings are ${SETTINGS.join(', ')}.`);
  }
  const lowerCase = SETTINGS.map((name) => name.toLowerCase());
  const misplaced = Object.keys(cdkJson).filter((key) => lowerCase.includes(key.toLowerCase()));
  if (misplaced.length > 0) throw new Error(`move ${misplaced.join(', ')} from cdk.json to cdk.context.json`);
}
