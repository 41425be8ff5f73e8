name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # The oldest Node that users may have. The npm scripts run on the dev dependency's Node 24.
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          cache: npm
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Install moto, for the rehearsal of a deployment
        run: python3 -m pip install 'moto[server]>=5.2,<6' 'boto3>=1.28'
      - name: Install micromamba, which fetches the AWS CLI
        uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: .ci/run
