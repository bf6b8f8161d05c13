"""The same numbers wherever a simulation runs."""

import json
import os
import socket
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest

import derive
from derive.simulation import WorkerPool, parcels
from derive.simulation.scheduling import chosen_workplace

STUDY = {"equal": "rate", "true": {"rate": [(1, 1), (1, 2)]}, "sizes": (4, 5), "replications": 130}
FLAGS = "simulate exponential --equal rate --true rate=1 --true rate=1,2 --sizes 4,5 --replications 130"
ARGUMENTS = [*FLAGS.split(), "--format", "json"]


@pytest.fixture(scope="module")
def alone():
    return derive.simulate("exponential", **STUDY, workers=1).to_dict()


@pytest.mark.parametrize(
    "make", [lambda: ThreadPoolExecutor(3), lambda: ProcessPoolExecutor(1, get_context("spawn"))]
)
def test_any_executor_gives_the_same_bits_and_stays_open(make, alone):
    with make() as executor:
        assert derive.simulate("exponential", **STUDY, executor=executor).to_dict() == alone
        assert executor.submit(abs, -1).result() == 1


def test_a_script_needs_no_main_guard_and_no_sympy(tmp_path, alone):
    script = tmp_path / "study.py"
    script.write_text(
        "import json, sys, derive\nprint('started')\n"
        f"print(json.dumps(derive.simulate('exponential', **{STUDY!r}, workers=2).to_dict()))\n"
        "print('sympy' in sys.modules)"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    started, data, sympy = done.stdout.splitlines()
    assert (started, json.loads(data), sympy, done.stderr) == ("started", alone, "False", "")


def test_workers_need_neither_the_model_file_nor_to_compile_it_again(tmp_path):
    model = tmp_path / "flat.toml"
    model.write_text('density = "1/t"\nsupport = "0 < x <= t"\n[parameters]\nt = "t > 0"\n')
    study = {"equal": "t", "true": {"t": (1, 2)}, "sizes": 30, "replications": 60, "methods": ["fractional"]}
    expected = derive.simulate(model, **study, workers=1)
    assert expected.cells[0].true_wins("fractional")[0] == 1

    class Forgetful(WorkerPool):
        def submit(self, *call):
            model.unlink(missing_ok=True)
            return super().submit(*call)

    with Forgetful(1) as pool:
        assert derive.simulate(model, **study, executor=pool).to_dict() == expected.to_dict()
        assert not pool.submit(eval, "'sympy' in __import__('sys').modules").result()


def test_a_refusal_in_a_worker_and_its_death_both_reach_the_caller():
    with WorkerPool(1) as pool:
        with pytest.raises(derive.DeriveError, match="Too few observations"):
            derive.simulate("exponential", **STUDY | {"sizes": 1}, executor=pool)
        with pytest.raises(derive.DeriveError, match="fewer --workers"):
            pool.submit(os._exit, 1).result()


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    # Without an address, Dask serves its status pages on every interface even with no dashboard.
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=0, threads_per_worker=2, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=quiet
    ) as cluster:
        yield cluster


def test_a_dask_cluster_gives_the_same_bits_and_its_workers_are_checked(cli, alone, cluster, monkeypatch):
    def run(timeout=120):
        return cli(*ARGUMENTS, "--scheduler", cluster.scheduler_address, "--timeout", timeout)

    def refusal(timeout=120):
        found = run(timeout)
        assert (found.status, found.out) == (2, "")
        return found.err

    assert "has no workers" in refusal(1)
    cluster.scale(1)
    assert run().json() == alone
    assert cluster.scheduler.n_tasks == 6
    with monkeypatch.context() as patch:
        patch.setattr(parcels, "code_version", lambda: "newer")
        assert "another version of derive" in refusal()
    with cluster.get_client() as client:
        client.run(
            exec, "import sys; sys.modules.update({m: None for m in sys.modules if m[:6] == 'derive'})", {}
        )
    assert "lacks derive" in refusal()


def test_losing_every_worker_ends_the_wait(cluster):
    cluster.scale(1)
    cluster.wait_for_workers(1)
    with chosen_workplace(None, None, cluster.scheduler_address, 1.0, 1) as workplace:
        cluster.scale(0)
        while cluster.scheduler.workers:
            time.sleep(0.05)
        with pytest.raises(derive.DeriveError, match="lost all its workers"):
            list(workplace.results([os.getpid], lambda: None))


@pytest.fixture
def closed_address():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{listener.getsockname()[1]}"


@pytest.mark.parametrize("scheme", ["tcp", "bogus"])
def test_an_unreachable_scheduler_is_explained(cli, closed_address, scheme):
    pytest.importorskip("distributed")
    address = closed_address.replace("tcp", scheme)
    run = cli(*ARGUMENTS, "--scheduler", address, "--timeout", 0.3)
    assert (run.status, run.out) == (2, "")
    assert f"Cannot reach a Dask scheduler at '{address}'" in run.err


def test_without_dask_the_extra_is_named(cli, closed_address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    run = cli(*ARGUMENTS, "--scheduler", closed_address)
    assert (run.status, "pip install 'dask[distributed]'" in run.err) == (2, True)
