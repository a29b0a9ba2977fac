telemetry:
  enabled: false
nux:
  enabled: false
# One writer: runs wait their turn in the order in which they were asked for, which for a backfill is that of
# its months.
concurrency:
  runs:
    max_concurrent_runs: 1
# Capturing output costs two processes a step, and the steps print nothing.
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
# Otherwise every event of every run is printed by `cauce ui`. The UI still has them all.
python_logs:
  python_log_level: ERROR
retention:
  sensor:
    purge_after_days:
      skipped: 1
