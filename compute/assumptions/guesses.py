"""The choices that we had to make in a model, each with the other reasonable ones."""

from collections.abc import Iterator
from dataclasses import dataclass

from cradlegraph.graph_model.records.projections.subgraph import LinkRule
from ..matrices.build import GuessedLink
from ..matrices.solved import SolvedModel


@dataclass(frozen=True, slots=True)
class Guess:
    """What one unit of a column takes: an amount of one provider, or else of another."""

    column: int
    options: list[tuple[int, float]]  # each a provider and an amount, the chosen one first
    link: GuessedLink | None  # If none, it is a share, of the product that has the largest.


def guesses_of(solved: SolvedModel) -> list[Guess]:
    return solved.memoize(Guess, lambda: list(_guesses(solved)))


def _guesses(solved: SolvedModel) -> Iterator[Guess]:
    matrices = solved.model.matrices
    for column, notes in matrices.notes.items():
        if column in solved.left_out:
            continue
        for link in notes.guessed_links:
            if link.provider not in solved.left_out:
                yield Guess(column, list(dict.fromkeys(_options(solved, column, link))), link)
        if (share := notes.guessed_share) and share.low < share.high:
            carrier = matrices.index[solved.columns[column].process.uid, share.carrier]
            if carrier not in solved.left_out:
                amounts = share.chosen, share.low, share.high
                yield Guess(column, [(carrier, amount) for amount in amounts], None)


def _options(solved: SolvedModel, column: int, guessed: GuessedLink) -> Iterator[tuple[int, float]]:
    model, link, provider = solved.model, guessed.link, guessed.provider
    yield provider, guessed.amount
    exchange = solved.columns[column].process.stored_uid, link.exchange
    tied = model.alternatives.get(exchange) if link.rule is LinkRule.AMBIGUOUS else None
    chosen = solved.columns[provider].process.stored_uid, link.product
    for uid, product, sign in tied or ():
        other = model.matrices.index.get((uid, product))
        if other is not None and (uid, product) != chosen:
            other = model.moves.provider_for(column, other)
            if other not in solved.left_out:
                yield other, guessed.amount * link.sign * sign
    if link.instead_of or link.doubt or tied == ():
        yield provider, 0.0
    if link.doubt and guessed.amount < 0:  # What was read as a credit may be a waste.
        yield provider, -guessed.amount
