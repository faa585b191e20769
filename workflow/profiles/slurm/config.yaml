# snakemake --profile workflow/profiles/slurm
# This adds to the default profile. The rules declare their memory and run time.
executor: slurm
jobs: 100
latency-wait: 30
retries: 1 # a simulation's second attempt gets twice the time

# Jobs of a few seconds share a submission. The plugin runs them one after another, so each takes
# the one `group_slot` of its group: the group then asks for one CPU and the sum of their times.
resources:
  group_slot: 1
set-resource-scopes:
  group_slot: local
group-components:
  simulations: 16
  measurements: 16
  equilibria: 32
  finite: 16
  figures: 16
  tables: 4
