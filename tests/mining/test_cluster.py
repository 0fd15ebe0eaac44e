import sys
import threading
from importlib import import_module

import pytest

from contrastlens import Constraints, InputError, mine
from contrastlens.mining.running import cluster as clusters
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
    monkeypatch.setattr(clusters.Cluster, "budget_scale", 1)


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


def test_a_worker_without_the_package_is_named(client):
    worker, module = next(iter(client.nthreads())), "contrastlens.mining.running.jobs"
    client.run(
        lambda: sys.modules.update(hidden=import_module(module), **{module: None}), workers=[worker]
    )
    try:
        with pytest.raises(InputError, match=f"worker at {worker} cannot import Contrastlens"):
            mine(*TABLE, GROWTH, client=client)
    finally:
        client.run(
            lambda: sys.modules.update({module: sys.modules.pop("hidden")}), workers=[worker]
        )


def test_a_worker_with_another_version_is_named(client, monkeypatch):
    monkeypatch.setattr("importlib.metadata.version", lambda name: "99")
    with pytest.raises(InputError, match=r"has Contrastlens 0\..*install Contrastlens 99 there"):
        mine(*TABLE, GROWTH, client=client)


def test_a_cluster_without_workers_says_so(monkeypatch):
    monkeypatch.setattr(clusters, "_SECONDS_TO_JOIN", 0.5)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with (
        distributed.LocalCluster(n_workers=0, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
        pytest.raises(InputError, match="has had no worker"),
    ):
        mine(*TABLE, GROWTH, client=client)


@pytest.mark.slow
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
