"""Databases in memory, read from the files that an import would take."""

from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from cradlegraph.compute.calculation.all_products import solve_all
from cradlegraph.compute.calculation.demand import calculate, choose_column
from cradlegraph.compute.in_memory import InMemoryLibrary
from cradlegraph.compute.modelling.definitions import DefinitionResolver
from cradlegraph.compute.modelling.library import directory_of
from cradlegraph.compute.modelling.roll_up import RollUpBuilder
from cradlegraph.compute.modelling.system_dataset import system_dataset
from cradlegraph.compute.traversal.chain import Chain, category_measure, valuation
from cradlegraph.graph_model.errors import CradlegraphError
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod, ProcessType
from cradlegraph.graph_model.records.problem import Problem
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.study.choices import NO_CHOICES, Scenario
from cradlegraph.graph_model.records.study.contents import SystemDefinition
from cradlegraph.loaders import registry
from cradlegraph.loaders.common.reading import Dataset
from cradlegraph.loaders.common.shared_records import SharedRecords
from cradlegraph.loaders.definitions import read_definition
from tests import ecospold


def load(*processes, version=2, method=True, tables=(), **options):
    """Processes of `tests.ecospold`, and any CSV `tables` of processes or of factors."""
    with TemporaryDirectory() as temporary:
        folder = ecospold.write(Path(temporary), processes, version, method=method)
        for number, text in enumerate(tables):
            (folder / f"table-{number}.csv").write_text(text, "utf-8")
        return read(folder, **options)


def read(*paths, **options):
    return from_readings(registry.read(paths), **options)


def from_readings(readings, name="test", backgrounds=()):
    shared, datasets, problems = SharedRecords(), {}, []
    for reading in readings:
        if isinstance(reading, Problem):
            problems.append(reading)
        elif isinstance(reading, Dataset):
            record = reading.record
            if datasets.setdefault((type(record), record.key), record) is record:
                shared.add_references(record)
        else:
            shared.add(reading)
    records = [*datasets.values(), *shared.records()]
    library = InMemoryLibrary(records, name, [background.library for background in backgrounds])
    return Database(library, [*problems, *shared.problems(), *library.linking.problems])


def parse_toml(text, kind):
    with TemporaryDirectory() as temporary:
        path = Path(temporary) / "definition.toml"
        path.write_text(text, "utf-8")
        return read_definition(path, kind, name="unnamed")


def parse_choices(text):
    return parse_toml(f"[choices]\n{text}", Scenario).choices


class Database:
    def __init__(self, library, problems=()):
        self.library, self.problems = library, problems
        self.codes = [problem.code for problem in problems]

    @property
    def directory(self):
        return directory_of(self.library.model())

    def process(self, name):
        """With its exchanges and links."""
        return self.library.processes([self.directory.process(name).uid])[0]

    def record(self, name):
        return self.library.record(self.directory.process(name).uid)

    def model(self, name, product=None, allocation="default", choices=NO_CHOICES):
        """A model that has this process or product system. The `choices` may be TOML."""
        process = self.directory.process(name, product or "")
        choices = parse_choices(choices) if isinstance(choices, str) else choices
        system = process.key if process.type is ProcessType.COMPOSITE else None
        return self.library.model(AllocationMethod(allocation), choices, system)

    def demand(self, name, product=None, **modelling):
        """The model and the column of a product."""
        solved = self.model(name, product, **modelling)
        uid = self.directory.process(name, product or "").uid
        return solved, choose_column(solved, uid, product)

    def result(self, name, product=None, amount=1.0, unit=None, **modelling):
        demand = self.demand(name, product, **modelling)
        return calculate(*demand, amount, unit, records=self.library.record)

    def score(self, name, product=None, **options):
        return score(self.result(name, product, **options))

    def all_results(self, inventories=False):
        """What `compute` would store, by the name of each process."""
        solved = self.library.model()
        results = solve_all(solved, self.library.name, inventories=inventories)
        return {solved.columns[column].process.name: result for column, result in results}

    def chain(self, name, product=None, amount=1.0, unit=None, category="warming", **modelling):
        solved, column = self.demand(name, product, **modelling)
        measure = category_measure(solved, category, None)
        return Chain.of(solved, valuation(solved, measure), column, amount, unit)

    def with_records(self, *records):
        """A copy in which these take the place of any of the same key."""
        library = self.library
        return Database(
            InMemoryLibrary([*library.records, *records], library.name, library.backgrounds)
        )

    def with_system(self, definition):
        """A copy with that product system, whose definition may be TOML."""
        if isinstance(definition, str):
            definition = parse_toml(definition, SystemDefinition)
        key = definition.key or derived_id("product system", definition.name)
        library = self.library
        record = system_dataset(library.model(), library, library.name, key, definition)
        return self.with_records(record)

    def with_roll_up(self, recipe, name):
        process = self.directory.process(recipe.process)
        solved = self.library.model(recipe.allocation, recipe.choices)
        builder = RollUpBuilder(solved, process.uid, self.library.record(process.uid), recipe)
        return self.with_records(builder.build(derived_id("roll-up", name), name, self.library))

    def definition(self, system):
        library, directory = self.library, self.directory
        resolver = DefinitionResolver(library.name, directory, library.subgraph.flows, library)
        return resolver.definition(directory.process(system), self.record(system))


def score(result, category="warming"):
    [value] = [row.score for row in result.scores if row.category == category]
    return value


def amounts(result):
    return {flow.name: flow.amount for flow in result.inventory}


def products(result):
    return {row.product.name: row.amount for row in result.products}


def caveat_kinds(result):
    return [caveat.kind for caveat in result.caveats]


def warns(result, words):
    return any(words in warning for warning in result.warnings)


@contextmanager
def refused(*phrases):
    """Expects an error of the kind that a user is shown, with these phrases in it."""
    with pytest.raises(CradlegraphError) as error:
        yield error
    for phrase in phrases:
        assert phrase in str(error.value), error.value
