# `prefect deploy --all`, in this folder, deploys the gate and the SST run that it starts.
# docs/deployment.md has the commands for the server, the worker and the notifications.
name: standre
prefect-version: 3.9.8

definitions:
  parameters: &parameters
    # Set these three. The paths are those of the worker; relative ones start at this folder.
    # {year} stands for the year of the run, as in /srv/sst/{year}/case.
    case: data/example
    out: standre-out
    confidential: false
    # The case's current_year must be the year for which the flow run is scheduled.
    year: scheduled
    strict: true
  work_pool: &work_pool
    name: standre
    job_variables:
      env:
        DO_NOT_TRACK: "1"
        PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"
        GX_ANALYTICS_ENABLED: "false"

deployments:
  - name: annual-gate
    description: Looks at the case each day of the season, and starts a run if it passes and is new.
    entrypoint: flows/sst.py:quality_gate
    parameters:
      <<: *parameters
      start: sst-run/annual-sst
      only_if_changed: true
      # From this month and day on, a case that is not there is a fault.
      due: "04-01"
    work_pool: *work_pool
    schedules:
      # At 06:00, from 1 February to the deadline of 30 April
      - cron: "0 6 * 2-4 *"
        timezone: Europe/Zurich

  - name: annual-sst
    description: Runs StandRe on exactly the inputs that passed the gate, or reruns single steps.
    entrypoint: flows/sst.py:sst_run
    parameters: *parameters
    work_pool: *work_pool
    # Runs take turns by the output folder's lock, which ends with its process. A slot of Prefect's
    # would stay taken after a power cut.
    concurrency_limit: null
