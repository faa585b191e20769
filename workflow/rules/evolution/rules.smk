# The Cocos and the leading eight against ALLC and ALLD.

from reciprocity.conditions import number_text
from reciprocity.studies.evolution.plan import READS, evolution_settings, evolution_time

EVOLUTION = add_study("evolution", reads=READS)
RATES = {number_text(psi): psi for psi in CONFIG.psi}
SURVIVAL = [f"{OUT}/evolution/psi-{rate}.parquet" for rate in RATES]


rule simulate_evolution:
    """Fixation and invasion at one observation rate."""
    output:
        f"{OUT}/evolution/psi-{{rate}}.parquet",
    log:
        f"{LOGS}/evolution/{{rate}}.log",
    conda:
        environment("studies")
    resources:
        mem_mb=2000,
        runtime=lambda w, attempt: minutes(
            evolution_time(CONFIG, RATES[w.rate]), attempt
        ),
    params:
        **job(
            "evolution/simulate_evolution",
            "studies",
            lambda w: evolution_settings(CONFIG, RATES[w.rate]),
            lambda w: evolution_time(CONFIG, RATES[w.rate]),
        ),
    shell:
        RUN_SCRIPT


rule tabulate_evolution:
    """The tables of the study."""
    input:
        SURVIVAL,
    output:
        EVOLUTION.tables("evolution", "stability", "leading_eight", "norms"),
    log:
        f"{LOGS}/tabulate_evolution.log",
    conda:
        environment("analysis")
    resources:
        mem_mb=1000,
        runtime=2,
    params:
        **job(
            "evolution/tabulate_evolution",
            "analysis",
            rates=list(RATES),
            exclude_range=CONFIG.exclude_range,
            threshold=CONFIG.additional_agreement,
        ),
    shell:
        RUN_SCRIPT


rule plot_evolution:
    """The figures of the study."""
    input:
        SURVIVAL,
    output:
        EVOLUTION.figures("agreement_and_survival", "stability_ranges", "abundances"),
    log:
        f"{LOGS}/plot_evolution.log",
    conda:
        environment("figures")
    resources:
        mem_mb=1000,
        runtime=2,
    params:
        **job(
            "evolution/plot_evolution",
            "figures",
            rates=list(RATES),
            exclude_range=CONFIG.exclude_range,
        ),
    shell:
        RUN_SCRIPT


rule evolution:
    """Which norms survive at each observation rate."""
    input:
        EVOLUTION.results,
