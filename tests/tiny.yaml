# The whole workflow in seconds.
strategies: [staying, M1, ALLC, "-1,1,0,0/1,0"]
epsilon: 0.1
mu: 0.01
psi: [1, single]
population: 20
protocol: paper
max_runs: 12
