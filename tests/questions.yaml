# A small study with a question and a script, for the tests under conda and Slurm.
study: questions
population: 8
questions:
  who-prevails: { ask: evolve, strategies: [staying, "1,-0.8,0,0/1,0", ALLD], benefit: [2, 10], psi: [1, 0.5] }
  one-defector: { ask: invade, resident: [L3, L7], mutant: ALLD }
scripts: [../config/figure2.py]
