# The start and the end of a run, and what is printed.


def start_run():
    with plain_errors():
        claim_folder()
    if runs_locally():
        sockets = tempfile.mkdtemp(prefix="reciprocity")
        os.environ.update(RECIPROCITY_WARM=sockets)
        atexit.register(shutil.rmtree, sockets, ignore_errors=True)
    if Path(COMPARISON) in GUARD.recipes and not (CONFIG.is_paper or CONFIG.study):
        logger.warning(
            "These are not the paper's settings. They take the place of any earlier ones in "
            "results/; `--config study=NAME` keeps a study in a folder of its own."
        )
    if preset := preset_of(settings):
        logger.warning(
            f"The preset {CONFIG.preset} sets {describe(preset, everything=True)}."
        )
    for note in (*notation_notes(CONFIG.strategies), *unread_notes(), *time_notes()):
        logger.warning(f"note: {note}")


def unread_notes():
    """Settings that none of the targets asked for depends on."""
    asked = [
        t
        for t in (MAIN, *FURTHER)
        if any(Path(file) in GUARD.recipes for file in t.results)
    ]
    changed = [
        key
        for key in KEYS
        if getattr(CONFIG, key) != DEFAULTS[key] and key not in preset_of(settings)
    ]
    if unread := [
        key for key in changed if asked and all(key not in t.reads for t in asked)
    ]:
        yield f"These results do not depend on {', '.join(unread)}; config/README.md says what does."


def time_notes():
    times = GUARD.seconds.values()
    at_once = workflow.resource_settings.nodes or workflow.resource_settings.cores or 1
    seconds = max(sum(times) / at_once, max(times, default=0))
    return duration_notes(
        seconds, "fewer conditions or a smaller population shortens it"
    )


def finish_run():
    CONSOLE.close()
    made = GUARD.made()
    if Path(COMPARISON) in made:
        remove_unplanned([Path(OUT, "figures"), Path(OUT, "tables")], MAIN.results)
    if SUMMARISES:
        lines = [line for target in (MAIN, *FURTHER) for line in target.summary(made)]
        lines += [f"  {path}" for path in made if path.suffix == ".zip"]
        print(*lines, sep="\n", end="\n" * bool(lines), file=sys.stderr)


def fail_run():
    CONSOLE.close()
    repeat_causes(Path(OUT), STARTED)


CONSOLE = Console(finish_run)
shown = workflow.output_settings
SUMMARISES = workflow.is_main_process and not (IMPORTED or shown.quiet or shown.dryrun)
if SUMMARISES and not (shown.verbose or shown.printshellcmds or shown.debug_dag):
    CONSOLE.attach(logger)
