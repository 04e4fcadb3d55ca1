import pytest


@pytest.fixture(scope="module", autouse=True)
def yielding_ranks():
    """On a busy machine, ranks that spin while they wait keep the core from the rank that they wait for."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OMPI_MCA_mpi_yield_when_idle", "1")
        yield
