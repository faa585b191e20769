"""Hold the infinite model's answers about mixes, and their notes, against few simulated players."""

from pandas import DataFrame

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import write_table
from reciprocity.studies.accuracy.draws import draw_contest, draw_games
from reciprocity.studies.accuracy.size_trial import size_trial


def main(job: Job) -> None:
    seed = job["seed"]
    rows = []
    for number in range(job["draws"]):
        lineups, condition = draw_contest(seed, number)
        games = draw_games(seed, number, len(lineups))
        rows += list(size_trial(lineups, games, condition, seed))
    write_table(job.output_file, DataFrame(rows), job.recipe)


if __name__ == "__main__":
    run(main)
