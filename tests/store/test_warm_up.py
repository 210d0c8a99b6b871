import subprocess
import sys

PROGRAM = """
import gc, pathlib, sys, numba
from vaxtui.store.warm_up import compile_all
compile_all(pathlib.Path(sys.argv[1]))
for each in gc.get_objects():
    if type(each) is numba.core.registry.CPUDispatcher and hasattr(each._cache, "_discard"):
        print(each.__name__, len(each.signatures))
"""


def test_every_kernel_is_compiled_and_the_engine_in_both_widths(tmp_path):
    printed = subprocess.check_output([sys.executable, "-c", PROGRAM, tmp_path / "mark"], text=True)
    versions = {name: int(count) for name, count in map(str.split, printed.splitlines())}
    assert versions["run_epidemics"] == 2 and "assign_blame" in versions and all(versions.values())
    assert (tmp_path / "mark").exists()
