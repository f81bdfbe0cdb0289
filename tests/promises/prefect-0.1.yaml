# `prefect deploy --all`, in this folder, deploys the yearly gate and the SST run that follows it.
# docs/operations.md has the commands for the server and the worker.
name: standre
prefect-version: 3.9.8

definitions:
  # Set these three. The paths are those of the worker; relative ones start at this folder.
  parameters: &parameters
    case: data/example
    out: standre-out
    strict: false
  work_pool: &work_pool
    name: standre
    job_variables:
      env:
        DO_NOT_TRACK: "1"
        PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"
        GX_ANALYTICS_ENABLED: "false"

deployments:
  - name: annual-gate
    description: Checks the case once a year, and keeps it as it passed.
    entrypoint: flows/sst.py:quality_gate
    parameters: *parameters
    work_pool: *work_pool
    schedules:
      # 1 March at 06:00
      - cron: "0 6 1 3 *"
        timezone: Europe/Zurich

  - name: annual-sst
    description: Runs StandRe on exactly the inputs that passed the gate, one run at a time.
    entrypoint: flows/sst.py:sst_run
    parameters: *parameters
    work_pool: *work_pool
    concurrency_limit:
      limit: 1
      collision_strategy: ENQUEUE
    triggers:
      - type: event
        name: gate-passed
        expect: [standre.gate.passed]
        match_related:
          prefect.resource.role: deployment
          prefect.resource.name: annual-gate
        parameters:
          case: "{{ event.payload.case }}"
          out: "{{ event.payload.out }}"
          snapshot: "{{ event.payload.snapshot }}"
