# An example: does forgiveness help in a larger population?
# snakemake --cores all --configfile config/generous.yaml
# results/studies/generous/figures/against_assessment_generosity.png has the answer.
study: generous
strategies: [staying, simple-standing, stern-judging, "1,-0.8,0,0/1,0.1"]
epsilon: [0.01, 0.1]
mu: 0.01
psi: [1, 0.5]
population: 200
assessment_generosity: 0:0.3:0.1
