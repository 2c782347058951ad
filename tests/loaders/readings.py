"""A view of what reading some files gives."""

from cradlegraph.graph_model.records.problem import Problem
from cradlegraph.loaders.common.reading import Dataset
from cradlegraph.loaders.registry import read


class Read:
    def __init__(self, *paths):
        self.all = list(read(paths))
        self.records = [dataset.record for dataset in self.of(Dataset)]
        self.names = [record.name for record in self.records]
        self.files = [dataset.file for dataset in self.of(Dataset)]
        self.problems = self.of(Problem)
        self.codes = [(problem.severity, problem.code) for problem in self.problems]

    def of(self, kind):
        return [reading for reading in self.all if isinstance(reading, kind)]

    @property
    def record(self):
        (record,) = self.records
        return record


def read_text(folder, content, name="data.xml"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return Read(path)


def extras(record):
    return {extra.path: extra.value for extra in record.extras}
