import threading

import pytest

from contrastlens import Constraints, mine
from contrastlens.mining.running.workers import Cluster
from contrastlens.mining.search import warm_up
from tests import naive
from tests.mining import cases

distributed = pytest.importorskip("distributed", reason="needs the extra 'cluster'")

TABLE = cases.dense_table(140, 34)
GROWTH = Constraints(2, min_growth=4)


@pytest.fixture(scope="module")
def client():
    warm_up()  # the workers then find the kernels in the cache
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        distributed.LocalCluster(
            n_workers=2, scheduler_kwargs={"dashboard": False}, **options
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(autouse=True)
def short_tasks(monkeypatch):
    monkeypatch.setattr(Cluster, "budget_scale", 1)


def test_a_cluster_gives_the_local_result(client):
    updates = []
    found = mine(*TABLE, GROWTH, client=client, progress=updates.append)
    assert cases.same_patterns(found, mine(*TABLE, GROWTH))
    assert (found.stats.threads, updates[-1].fraction) == (2, 1)


def test_a_search_on_a_cluster_can_be_cancelled(client):
    endless, cancel = cases.dense_table(200, 90), threading.Event()
    found = mine(
        *endless, GROWTH, client=client, cancel=cancel, progress=lambda u: u.found and cancel.set()
    )
    assert found.stop_reason == "cancelled"
    assert naive.is_minimal(*endless, GROWTH, found.itemset(-1))


def test_the_result_survives_the_death_of_the_worker_that_holds_the_table(client):
    killed = []

    def kill_once(update):
        if update.found and update.fraction < 1 and not killed:
            holders = next(at for key, at in client.who_has().items() if key.startswith("loads"))
            nanny = next(n for n in client.cluster.workers.values() if n.worker_address in holders)
            killed.append(nanny.pid)
            client.sync(nanny.process.process.kill)

    found = mine(*TABLE, GROWTH, client=client, progress=kill_once)
    assert killed
    assert found.complete
    assert cases.same_patterns(found, mine(*TABLE, GROWTH))
