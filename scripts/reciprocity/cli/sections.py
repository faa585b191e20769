"""The layout of a command's help: its options under headings, with the common ones first."""

import click

from reciprocity.settings.keys import Extensions, Mixing, Population, Stopping, keys_of
from reciprocity.settings.presets import CITATIONS

# This section comes first, and takes every option that no other section names.
_MAIN_HEADING = "Main options"
# The other sections in their order, each with its options, spelt as config keys are.
_SECTIONS = {
    "The population and its errors": keys_of(Population),
    "Output": ["json", "csv", "plot", "animate", "against", "by", "value", "output"],
    "Mechanisms beyond the paper": keys_of(Extensions),
    "A mechanism of your own": ["mechanism", "parameter"],
    "Length and precision of the simulation": [
        "steps",
        *keys_of(Stopping, Mixing),
        "exclude_range",
    ],
    "Other options": ["threads", "help"],
}


class CommandWithSections(click.Command):
    """A command whose help groups its options by topic, and ends with the presets' sources."""

    def format_options(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        """Write each section that has an option in this command. click calls this for `--help`."""
        rows_under: dict[str, list[tuple[str, str]]] = {
            heading: [] for heading in (_MAIN_HEADING, *_SECTIONS)
        }
        for parameter in self.get_params(context):
            row = parameter.get_help_record(context)
            if row and isinstance(parameter, click.Option):
                rows_under[_heading_of(parameter)].append(row)
        for heading, rows in rows_under.items():
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)

    def format_epilog(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        """Say whose settings each preset holds."""
        super().format_epilog(context, formatter)
        sources = [
            (preset, f"{citation.authors}. {citation.published_in}.")
            for preset, citation in CITATIONS.items()
        ]
        with formatter.section("Sources of the presets"):
            formatter.write_dl(sources)


def _heading_of(option: click.Option) -> str:
    long_flag = max(option.opts, key=len)
    name = long_flag.removeprefix("--").replace("-", "_")
    for heading, names in _SECTIONS.items():
        if name in names:
            return heading
    return _MAIN_HEADING
