// The npm scripts run this first. It is plain JavaScript, since it speaks where TypeScript cannot run.
if (!process.features.typescript) {
  console.error(`highway2: Node ${process.versions.node} cannot run this project's TypeScript.
The dev dependency "node" supplies Node 24, but it is missing, or its install script was skipped. Run this, and try again:

  npm ci --include=dev --ignore-scripts=false
`);
  process.exit(1);
}
