"""SimaPro CSV files to records."""

from collections.abc import Iterator

from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.problem import Problem
from cradlegraph.loaders.archives.file import File
from cradlegraph.loaders.common.problem_log import ProblemLog, UnreadableError
from cradlegraph.loaders.common.reading import Reading
from . import blocks
from .blocks import Block, read_blocks
from .documentation import read_source
from .header import Header, is_simapro, read_header
from .lists import Lists
from .methods import read_method
from .processes import read_process
from .rows import read_encoding, read_rows

_DATASETS = {blocks.PROCESS: read_process, blocks.STAGE: read_process, blocks.METHOD: read_method}
# The share of the time that the first reading takes.
_FIRST_PASS = 0.25


class SimaProReader:
    def __init__(self) -> None:
        self._parameters: dict[str, tuple[str, Parameter]] = {}

    def recognises(self, file: File) -> bool:
        return is_simapro(file.head)

    def read(self, file: File) -> Iterator[Reading]:
        log = ProblemLog(file.name)
        header = read_header(file.head, read_encoding(file, log))
        lists = Lists(_blocks(file, header, 0, _FIRST_PASS), header, log)
        has_dataset = False
        # These concern the file's units, however many datasets use them.
        reported: set[str] = set()
        for block in _blocks(file, header, _FIRST_PASS, 1 - _FIRST_PASS):
            has_dataset |= block.name in _DATASETS
            for reading in _read_block(block, lists, file.name):
                if isinstance(reading, Problem) and reading.code == "redefined_unit":
                    if reading.cause in reported:
                        continue
                    reported.add(reading.cause)
                yield reading
        if not has_dataset:
            raise UnreadableError(
                "no_dataset",
                "The file has a SimaPro header, but no process, product stage or method.",
                "Select what you want in SimaPro, and export again.",
            )
        yield from (p for p in lists.parameters if self._is_new(p, log))
        yield from lists.master_data()
        yield from log.problems()

    def _is_new(self, parameter: Parameter, log: ProblemLog) -> bool:
        file, first = self._parameters.setdefault(parameter.key, (log.file, parameter))
        differs = first.value != parameter.value or first.formula != parameter.formula
        if file != log.file and differs:
            log.warn(
                "conflicting_parameter",
                f'The parameter "{parameter.name}" is defined differently in {file}, whose '
                "definition is stored. Each file's amounts were calculated with its own.",
                "Rename one of them, or import the files into separate databases.",
            )
        return first is parameter


def _blocks(file: File, header: Header, start: float, span: float) -> Iterator[Block]:
    return read_blocks(read_rows(file, header, lambda share: file.report(start + share * span)))


def _read_block(block: Block, lists: Lists, file: str) -> list[Reading]:
    log = ProblemLog(file, f'the block "{block.name}" on line {block.line}')
    records: list[Reading] = []
    headings = (*blocks.TABLES, *blocks.LISTS)
    if block.name not in headings and not block.rows(""):
        if block.is_cut_short and any(heading.startswith(block.name) for heading in headings):
            block.check_whole()
        log.warn("unknown_element", "This line belongs to no block.", "Remove it.")
        return list(log.problems())
    try:
        if block.name in _DATASETS:
            records = _DATASETS[block.name](block, lists, log)
        elif block.name in (blocks.LITERATURE, blocks.SYSTEM):
            block.check_whole()
            records = [read_source(block)]
        elif block.name not in blocks.LISTS:
            raise UnreadableError(
                "unknown_section",
                "SimaPro has no such block, so its rows were passed over.",
                'Give it SimaPro\'s English heading, or remove an "End" that comes too early.',
            )
    except UnreadableError as error:
        return [error.problem(file, log.dataset)]
    if not block.has_end:
        log.warn(
            "missing_end",
            'It has no "End", and was read up to the next block.',
            "Check that none of its rows is missing.",
        )
    return [*log.problems(), *records]
