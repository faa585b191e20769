# The start and the end of a run, and what is printed.

from reciprocity.studies.questions.summary import summary as summary_of_questions


def start_run():
    if SNAKEMAKE.runs_locally and os.environ.get("RECIPROCITY_SHARE_START") != "0":
        sockets = tempfile.mkdtemp(prefix="reciprocity")
        os.environ.update(RECIPROCITY_WARM=sockets)
        atexit.register(shutil.rmtree, sockets, ignore_errors=True)
    if Path(COMPARISON) in GUARD.recipes and not (CONFIG.is_paper or CONFIG.study):
        logger.warning(
            "These are not the paper's settings. They take the place of any earlier ones in "
            "results/; `--config study=NAME` keeps a study in a folder of its own."
        )
    if CONFIG.draft and further_recipes():
        logger.warning("This is a draft: it has too few cases to support any finding.")
    if HAS_GRID and (preset := preset_of(settings)):
        logger.warning(
            f"The preset {CONFIG.preset} sets {describe(preset, everything=True)}."
        )
    if SNAKEMAKE.has_resource("in_turn") and not SNAKEMAKE.has_resource("group_slot"):
        logger.warning(
            "note: The resource in_turn is now called group_slot. Give group_slot=1, or each "
            "short job is submitted by itself."
        )
    for note in (*grid_notes(), *unread_notes(), *time_notes()):
        logger.warning(f"note: {for_config(str(note))}")


def grid_notes():
    first_condition = next(iter(CONFIG.conditions.values()))
    yield from mechanism_notes(first_condition)
    yield from mirror_notes(CONFIG.strategy_list, first_condition)
    if first_condition.tallies:
        yield "Only the files of single runs hold the tallies; ask `sweep` under `questions` to get their means."


def further_recipes():
    """The recipes of this run's jobs that belong to a further study."""
    recipes = GUARD.recipes.values()
    return [recipe for recipe in recipes if is_of_further_study(recipe["script"])]


def is_asked_for(target):
    return any(Path(file) in GUARD.recipes for file in target.results)


def unread_notes():
    """Settings that neither the default target nor a further one of this run depends on.

    A further target also has notes of its own: see `print_setting_notes`.
    """
    if not is_asked_for(MAIN):
        return
    read = {*MAIN.reads, *preset_of(settings)}
    for target in filter(is_asked_for, FURTHER):
        read |= target.reads
    unread = changed_keys_beyond(read)
    # A file may serve other targets too, but a `--config` is meant for this run.
    for key in set(unread) & set(TYPED.entries):
        sys.exit(
            f"error: {key}: this setting has no effect on these results; leave it out"
        )
    if unread:
        yield f"These results do not depend on {', '.join(unread)}; config/README.md says what does."


def estimated_seconds():
    times = GUARD.seconds.values()
    return max(sum(times) / SNAKEMAKE.jobs_at_once, max(times, default=0))


def time_notes():
    return duration_notes(
        estimated_seconds(), "fewer conditions or a smaller population shortens it"
    )


def fail_run():
    CONSOLE.close()
    repeat_causes(Path(OUT), STARTED)


def finish_run(folder):
    """Remove the figures and tables that the config no longer yields, and sum up the results.

    This is called at exit, since Snakemake calls no hook if there is nothing to do. By then it has
    left the working folder. The receipts tell whether the run succeeded.
    """
    CONSOLE.close()
    if GUARD.seconds and not SNAKEMAKE.runs_jobs:
        duration = rough_duration(estimated_seconds())
        print(f"Simulating and solving may take {duration}.", file=sys.stderr)
    if not SNAKEMAKE.runs_jobs or SNAKEMAKE.planned_jobs is None:
        return
    with chdir(folder):
        made = GUARD.made()
        if Path(COMPARISON) in made or made.issuperset(map(Path, MAIN.results)):
            kinds = ("figures", "tables", "questions", "scripts")
            remove_unplanned([Path(OUT, kind) for kind in kinds], MAIN.results)
        if (
            SHOWS_PROGRESS
            and SNAKEMAKE.planned_jobs == 0
            and not SNAKEMAKE.reports_after_run
        ):
            print("Nothing to be done: the results are up to date.", file=sys.stderr)
        if SNAKEMAKE.wants_summary:
            print_summary(made)
        print_note_on_archive()


def print_summary(made):
    answered = [n for n in OWN.questions if Path(OUT, f"questions/{n}.csv") in made]
    lines = list(summary_of_questions(Path(OUT), answered))
    lines += [line for target in (MAIN, *FURTHER) for line in target.summary(made)]
    lines += [f"  {path}" for path in made if path.suffix == ".zip"]
    for line in lines:
        print(line, file=sys.stderr)


# A cluster's job, or a workflow that imports this one, leaves the start and the end to others.
LEADS_RUN = SNAKEMAKE.is_main_process and not IMPORTED
SHOWS_PROGRESS = LEADS_RUN and SNAKEMAKE.wants_summary and not SNAKEMAKE.wants_details
CONSOLE = Console()
if SHOWS_PROGRESS:
    SNAKEMAKE.filter_terminal(CONSOLE)
if LEADS_RUN:
    atexit.register(finish_run, Path.cwd())
