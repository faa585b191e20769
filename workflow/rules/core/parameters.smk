# The inputs and parameters of jobs.


def condition_files(folder, kind):
    return [f"{folder}/{kind}/{label}.parquet" for label in study(folder).conditions]


def condition_of(wildcards):
    return {
        "condition": asdict(study(wildcards.folder).conditions[wildcards.condition])
    }


def simulation_settings(wildcards):
    chosen = study(wildcards.folder)
    return condition_of(wildcards) | {
        "protocol": chosen.protocol,
        "stopping": asdict(chosen.stopping),
        "seed": chosen.seed,
    }


def comparison_settings(wildcards):
    chosen = study(wildcards.folder)
    return {
        "conditions": list(chosen.conditions),
        "seed": chosen.seed,
        "exclude_range": chosen.exclude_range,
        "exclude_distance": chosen.exclude_distance,
    }


def simulation_minutes(wildcards, attempt):
    """A generous limit. A step's cost grows with N, and so does the length of a run."""
    chosen = study(wildcards.folder)
    minutes = 20 if chosen.protocol == "converged" else 1
    scale = (chosen.population / 100) ** 2 * len(chosen.strategy_list) / 171
    return attempt * min(5 + int(minutes * scale), 2880)
