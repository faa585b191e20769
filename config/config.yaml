# The paper's settings. config/README.md describes every key, and the further ones.

strategies: paper # the 171 without mirror images; or a list, such as [staying, L3, "1,-1,0,1/1,0"]
epsilon: [0, 0.001, 0.01, 0.05, 0.1, 0.2, 0.4] # perception error
mu: [0.001, 0.01, 0.05] # cognitive error
psi: [1, 0.75, 0.5, 0.25, single] # observation rate
population: 100
seed: 1

# The stopping rule, for a run's segments and for a case's runs: stop when the last `stop_window`
# estimates of r and of a have a standard deviation below `stop_tolerance`.
protocol: paper # a named study has converged, unless it says otherwise
segment_steps: auto # 1000 at this population
stop_window: 10
stop_tolerance: 0.001
max_segments: 1000 # the caps are ours; a case that reaches one is flagged
max_runs: 1000

exclude_range: 0.1 # exclude a simulation whose runs differ by more than this in r
exclude_distance: 0.01 # exclude a prediction whose equilibria lie further apart
additional_agreement: 0.05 # agreement this far above the minimum is significant
