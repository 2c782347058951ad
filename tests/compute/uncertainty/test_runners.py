from cradlegraph.compute.uncertainty.runners import Threads
from tests.compute.databases import read
from tests.compute.uncertainty.openlca import write
from tests.compute.uncertainty.studies import sample, sample_together, warming
from tests.compute.uncertainty.systems import LOOP


def test_the_seed_and_not_the_number_of_threads_decides_the_figures(tmp_path):
    database = read(write(tmp_path, *LOOP))
    options = {"samples": 2000, "seed": 5, "inventory": True}
    alone = sample_together(database, "power", "mine", on=Threads(1), **options)
    assert sample_together(database, "power", "mine", on=Threads(5), **options) == alone
    assert warming(sample(database, "power", samples=2000, seed=6)) != warming(alone.demands[0])
