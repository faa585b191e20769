# A quick trial of a further target, for whoever changes its code. Its numbers mean nothing.
#     snakemake --cores all accuracy --configfile config/draft.yaml

study: draft
draft: true

strategies: [staying, M1, ALLC, "-1,1,0,0/1,0"]
epsilon: 0.1
mu: 0.01
psi: 1
population: 8

standard_error: 0.05
sweeps: 200
runs: 4
