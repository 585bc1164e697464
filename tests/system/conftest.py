import pytest


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Each test works in an empty folder, with none of the caller's settings."""
    monkeypatch.chdir(tmp_path)
    for name in ["UFLAB_DATA", "UFLAB_MIRROR", "OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK",
                 "SLURM_NTASKS"]:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("OMPI_ALLOW_RUN_AS_ROOT", "1")
    monkeypatch.setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")
