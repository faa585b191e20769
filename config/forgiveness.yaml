# An example of a study with questions: does a norm do better if it sometimes forgives a refusal?
# snakemake --cores all --configfile config/forgiveness.yaml
study: forgiveness
population: 30 # a setting at the top is shared by all questions
questions:
  who-prevails:
    ask: evolve
    strategies: [staying, "1,-0.8,0,0/1,0", ALLC, ALLD] # the second overlooks one refusal in five
    benefit: 2:10:2
    psi: [1, 0.5]
    plot: { against: benefit, labels: { "1,-0.8,0,0/1,0": forgiving } }
  one-defector:
    ask: invade
    resident: leading-eight
    mutant: ALLD
scripts: [figure2.py]
