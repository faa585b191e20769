# Does any norm prevail when all 4,096 deterministic strategies compete? It takes about 20 core-minutes.
# snakemake --cores all --configfile config/all_strategies.yaml
study: all-strategies
population: 50
epsilon: 0.1
mu: 0.01
benefit: [1.5, 2, 5] # below, inside and above the window in which simple standing resists every mutant
mutation: 0.02
generations: 80000
sweeps: 10
runs: 8
questions:
  private:
    ask: coevolve
    strategies: deterministic
    psi: [1, 0.5, single]
    seed: [1, 2]
    plot: { value: cooperation, against: benefit }
  private-longer:
    ask: coevolve
    strategies: deterministic
    psi: [1, 0.5, single]
    sweeps: 30
    plot: { value: cooperation, against: benefit }
  # Under public assessment one norm judges everyone, so only action rules can compete.
  public:
    ask: coevolve
    strategies: [simple-standing, deterministic]
    public: true
    public_norm: simple-standing
    seed: [1, 2]
    plot: { value: cooperation, against: benefit }
  public-longer:
    ask: coevolve
    strategies: [simple-standing, deterministic]
    public: true
    public_norm: simple-standing
    sweeps: 30
    plot: { value: cooperation, against: benefit }
  from-simple-standing:
    ask: coevolve
    strategies: { simple-standing: 50, deterministic: 0 }
    benefit: 2
    seed: [1, 2]
    plot: { value: cooperation }
scripts: [all_strategies.py]
