// The npm scripts run this first. It is plain JavaScript, since it speaks where TypeScript cannot run.
function findProblem() {
  if (!process.features.typescript) {
    return `Node ${process.versions.node} cannot run this project's TypeScript.
The dev dependency "node" supplies Node 24, but it is missing, or its install script was skipped.`;
  }
  try {
    require.resolve('esbuild');
    return undefined;
  } catch (error) {
    if (error.code !== 'MODULE_NOT_FOUND') throw error;
    return 'the dev dependencies are missing, as after NODE_ENV=production or --omit=dev, and the build needs them.';
  }
}

const problem = findProblem();
if (problem) {
  console.error(`highway2: ${problem}
Run this in a checkout, and try again:

  npm ci --include=dev --ignore-scripts=false
`);
  process.exit(1);
}
