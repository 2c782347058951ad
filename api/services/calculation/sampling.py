"""What sampling needs from the graph, and where it runs."""

from collections.abc import Mapping, Sequence

from cradlegraph.api.services.calculation.models import StoredLibrary
from cradlegraph.api.services.core.cache import Cached
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.uncertainty.runners import Runner, Threads
from cradlegraph.compute.uncertainty.terms import (
    StoredDistributions,
    Terms,
    changed_terms,
    stored_terms,
)
from cradlegraph.compute.uncertainty.variables import Variables
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.reference.quality import QualitySystem
from cradlegraph.graph_model.records.study.sampling import Sampling
from cradlegraph.graph_model.store.read.distributions import exchange_distributions
from cradlegraph.graph_model.store.read.records import all_with_backgrounds
from cradlegraph.graph_model.store.revisions.view import concurrent_change_error

_TERMS = Cached[Terms]("terms", 6, on_disk=lambda terms: True)


class _Library(StoredLibrary):
    def spreads(self, uids: Sequence[str]) -> StoredDistributions:
        return exchange_distributions(self._view, self._database, uids)

    def quality_systems(self) -> Mapping[str, QualitySystem]:
        return all_with_backgrounds(self._view, self._database, QualitySystem)


def variables_of(
    workspace: Workspace,
    view: View,
    database: str,
    solved: SolvedModel,
    root: int | None,
    sampling: Sampling,
) -> Variables:
    library, base = _Library(view, database), solved.base or solved

    def build() -> Terms:
        return _checked(view, stored_terms(base.model, library))

    if base.variant:
        databases = view.with_backgrounds(database)
        terms = stored = workspace.cache.get(_TERMS, view, databases, build, key=base.variant)
    else:
        terms = stored = base.memoize(Terms, build)
    if base is not solved:
        terms = solved.memoize(
            Terms, lambda: _checked(view, changed_terms(stored, solved.model, library))
        )
    return Variables(solved, terms, root, sampling, library.quality_systems())


def _checked(view: View, terms: Terms) -> Terms:
    if not view.is_current():  # What was read of a half-cleared revision must never be kept.
        raise concurrent_change_error()
    return terms


def runner(scheduler: str | None = None, threads: int | None = None) -> Runner:
    """Only the command line and the server's settings name a scheduler, and never a request."""
    if not (address := scheduler or settings.SCHEDULER.get()):
        return Threads(threads)
    try:
        from cradlegraph.compute.uncertainty.cluster import Cluster
    except ModuleNotFoundError:
        raise InvalidRequestError(
            "A scheduler needs Dask. Install Cradlegraph with its `dask` extra."
        ) from None
    return Cluster(address)
