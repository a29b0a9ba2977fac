# For `dagster dev -w workspace.yaml` in a checkout. `cauce ui` uses pipelines/dagster.yaml.
telemetry:
  enabled: false
concurrency:
  runs:
    max_concurrent_runs: 1
