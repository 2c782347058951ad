"""What sampling needs from the graph, and where it runs."""

from collections.abc import Mapping, Sequence

from cradlegraph.api.services.calculation.models import StoredLibrary
from cradlegraph.api.services.core import disk_cache
from cradlegraph.api.services.core.workspace import View
from cradlegraph.compute.matrices.solved import System
from cradlegraph.compute.uncertainty.runners import Runner, Threads
from cradlegraph.compute.uncertainty.terms import StoredSpreads, Terms, changed_terms, stored_terms
from cradlegraph.compute.uncertainty.variables import Variables
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.reference.quality import QualitySystem
from cradlegraph.graph_model.records.study.sampling import Sampling
from cradlegraph.graph_model.store.read.distributions import spreads
from cradlegraph.graph_model.store.read.records import all_within_reach
from cradlegraph.graph_model.store.revisions.view import kept_changing


class _Library(StoredLibrary):
    def spreads(self, uids: Sequence[str]) -> StoredSpreads:
        return spreads(self._view, self._database, uids)

    def quality_systems(self) -> Mapping[str, QualitySystem]:
        return all_within_reach(self._view, self._database, QualitySystem)


def variables_of(
    view: View, database: str, system: System, root: int | None, sampling: Sampling
) -> Variables:
    library, base = _Library(view, database), system.base or system
    incarnation = view.databases[database].incarnation

    def of_base() -> Terms:
        variant = base.variant and f"{base.variant}-terms"
        saved = disk_cache.load(incarnation, variant, Terms) if variant else None
        if saved and saved[0] == base.basis:
            return saved[1]
        terms = _checked(view, stored_terms(base.model, library))
        if variant:
            disk_cache.save(incarnation, variant, base.basis, terms)
        return terms

    terms = stored = base.remembered(Terms, of_base)
    if base is not system:
        terms = system.remembered(
            Terms, lambda: _checked(view, changed_terms(stored, system.model, library))
        )
    return Variables(system, terms, root, sampling, library.quality_systems())


def _checked(view: View, terms: Terms) -> Terms:
    if not view.is_current():  # What was read of a half-cleared revision must never be kept.
        raise kept_changing()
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
