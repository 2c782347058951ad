"""Options that go together, and the values that they make. A command takes each group whole."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cradlegraph.api.cli.core import options
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.study.choices import (
    NO_CHOICES,
    Choices,
    ParameterChange,
    Scenario,
    Swap,
)
from cradlegraph.graph_model.records.study.sampling import Sampling

if TYPE_CHECKING:
    from cradlegraph.api.services.calculation.analysis import MeasureChoice
    from cradlegraph.api.services.calculation.models import Demand
    from cradlegraph.api.services.calculation.uncertainty import Runner


@dataclass(frozen=True)
class ProductOptions:
    product: options.Product = None
    amount: Annotated[float, typer.Option(help="How much of the product.")] = 1.0
    unit: Annotated[
        str | None, typer.Option(help="The amount's unit. Default: the product's own.")
    ] = None


@dataclass(frozen=True)
class ChoiceOptions:
    choices: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A scenario in a TOML or JSON file.")
    ] = None
    swaps: Annotated[
        list[str] | None,
        typer.Option(
            "--swap", metavar="OLD=>NEW", help="Replace a provider everywhere. May be repeated."
        ),
    ] = None
    parameters: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Set a parameter. May be repeated."),
    ] = None

    def stated(self) -> Scenario:
        """The file's scenario, with the swaps and the parameters on top."""
        from cradlegraph.api.services.modelling.scenarios import read_scenario

        given = Choices(
            tuple(Swap(*_halves(text, "=>", "OLD=>NEW")[::-1]) for text in self.swaps or ()),
            parameters=tuple(map(_parameter, self.parameters or ())),
        )
        base = read_scenario(self.choices) if self.choices else Scenario("", "", NO_CHOICES)
        return Scenario(base.name, base.description, base.choices.then(given))


def _halves(text: str, mark: str, form: str) -> tuple[str, str]:
    left, _, right = (part.strip() for part in text.partition(mark))
    if not (left and right):
        raise typer.BadParameter(f"Write {form} in quotes, and not {text!r}.")
    return left, right


def _parameter(text: str) -> ParameterChange:
    name, value = _halves(text, "=", "NAME=VALUE")
    try:
        return ParameterChange(name, float(value))
    except ValueError:
        return ParameterChange(name, formula=value)


@dataclass(frozen=True)
class ModelOptions(ChoiceOptions):
    scenario: Annotated[
        str | None, typer.Option(metavar="NAME", help="A saved scenario, to apply before those.")
    ] = None
    allocation: options.Allocation = AllocationMethod.DEFAULT

    def demand(self) -> "Demand":
        from cradlegraph.api.services.calculation.models import Demand

        chosen = self.stated().choices
        return Demand(allocation=self.allocation, scenario=self.scenario, choices=chosen)


@dataclass(frozen=True)
class DemandOptions(ModelOptions, ProductOptions):
    def demand(self) -> "Demand":
        return replace(super().demand(), product=self.product, amount=self.amount, unit=self.unit)


@dataclass(frozen=True)
class CategoryOptions:
    category: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The impact category. Default: climate change."),
    ] = None
    method: Annotated[
        str | None, typer.Option(metavar="NAME", help="Its method, where several have it.")
    ] = None

    def choice(self) -> "MeasureChoice":
        from cradlegraph.api.services.calculation.analysis import MeasureChoice

        return MeasureChoice(self.category, self.method)


@dataclass(frozen=True)
class MeasureOptions(CategoryOptions):
    flow: Annotated[
        str | None, typer.Option(metavar="NAME", help="Value by this elementary flow instead.")
    ] = None

    def choice(self) -> "MeasureChoice":
        return replace(super().choice(), flow=self.flow)


@dataclass(frozen=True)
class SpreadOptions:
    no_pedigree: Annotated[
        bool, typer.Option("--no-pedigree", help="Derive no spreads from pedigrees.")
    ] = False
    assume_spread: Annotated[
        bool,
        typer.Option("--assume-spread", help="Give exchanges with none a relative deviation of 1."),
    ] = False

    def sampling(self) -> Sampling:
        return Sampling(from_pedigree=not self.no_pedigree, assume_spread=self.assume_spread)


@dataclass(frozen=True)
class SamplingOptions(SpreadOptions):
    preserve_mean: Annotated[
        bool, typer.Option("--preserve-mean", help="Take stored amounts as means, and not medians.")
    ] = False
    samples: Annotated[int, typer.Option(min=2, metavar="N", help="How many samples to draw.")] = (
        Sampling().samples
    )
    seed: Annotated[int, typer.Option(help="The same seed gives the same figures.")] = 0

    def sampling(self) -> Sampling:
        spreads = (not self.no_pedigree, self.assume_spread, self.preserve_mean)
        return Sampling(self.samples, self.seed, *spreads)


@dataclass(frozen=True)
class RangeOptions(SamplingOptions):
    """For commands that sample only when they are asked to."""

    samples: Annotated[
        int,
        typer.Option(
            min=0, metavar="N", show_default=False, help="Add ranges from this many samples."
        ),
    ] = 0

    def ranges(self) -> Sampling | None:
        if not self.samples and self != RangeOptions():
            raise typer.BadParameter("These options are for ranges. Give --samples too.")
        return self.sampling() if self.samples else None


@dataclass(frozen=True)
class RunnerOptions:
    threads: Annotated[
        int | None, typer.Option(min=1, max=256, metavar="N", help="Default: one for each core.")
    ] = None
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Sample on this Dask scheduler's workers.")
    ] = None

    def runner(self) -> "Runner":
        from cradlegraph.api.services.calculation.sampling import runner

        return runner(self.scheduler, self.threads)
