"""The function `named_strategies`."""

from pandas import DataFrame

from reciprocity.strategies.named import NAMED


def named_strategies() -> DataFrame:
    """List the strategies that can be given by name.

    Returns
    -------
    pandas.DataFrame
        A row for each strategy. The columns are its `name`, a list of its other names
        (`aliases`), its notation as tables (`strategy`), and the `source` that describes it.

    Examples
    --------
    >>> import reciprocity
    >>> strategies = reciprocity.named_strategies()
    >>> strategies["name"].head(3).tolist()
    ['staying', 'image-scoring', 'standing']
    """
    rows = [
        {
            "name": named.name,
            "aliases": list(named.aliases),
            "strategy": named.strategy.code,
            "source": named.source,
        }
        for named in NAMED
    ]
    return DataFrame(rows)
