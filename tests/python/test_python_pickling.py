"""Functions of a notebook's cells as files: the bytes that they give, and what loads from those."""

import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from cells import run_cells
from command import ROOT
from uflab import InputError
from uflab._pickling import pickle_function

# What a long notebook might hold. Each item is a cell.
CELLS = ["""
import abc, dataclasses, enum, functools, typing, xml.dom.minidom
import numpy as np
from random import random
from numpy.random import rand
RATE = 0.25
WORDS = {"alpha", "beta", "gamma", "delta", frozenset({"x", "y", "z"})}
TABLE = np.arange(6.0).reshape(2, 3)
UNUSED = 1
""", """
class Kind(enum.Enum):
    FLIP = 1
    SWAP = 2

class Point(typing.NamedTuple):
    x: int
    y: int

@dataclasses.dataclass
class Settings:
    size: int = 3
    kinds: list = dataclasses.field(default_factory=list)

class Base(abc.ABC):
    __secret = 7

    @abc.abstractmethod
    def step(self):
        return self.__secret

class Walker(Base):
    \"\"\"A text
    of two lines.\"\"\"
    stride = 2

    def step(self):
        return super().step() * self.stride

    @functools.cached_property
    def home(self):
        return Point(1, 2)

    @staticmethod
    def knows(word):
        return word in {"one", "two", "three"}

WALKER = Walker()
""", """
@functools.lru_cache(maxsize=None)
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)

def counter():
    count = 0
    def add():
        nonlocal count
        count += 1
    return add, lambda: count

add, total = counter()
double, triple = lambda x: 2 * x, lambda x: 3 * x
scales = [lambda x, k=k: k * x + j for j in (1,) for k in (4, 5)]

def unrelated():
    return 1
""", """
if True:
    def make(offset):
        def search(instance, run, power=2, *, name="a"):
            add()
            text = '''a
            b'''
            return [offset, power, RATE, len(WORDS), TABLE.sum(), Kind.SWAP.name, WALKER.step(),
                    Walker().home.y, Walker.knows("two"), dataclasses.asdict(Settings()),
                    fibonacci(40), total(), double(1), triple(1), [f(1) for f in scales], text,
                    xml.dom.minidom.parseString("<a/>").firstChild.tagName, random(), rand()]
        return search

mine = functools.partial(make(10), power=3)
"""]


CALL = """
    import sys
    from uflab._user_code import UserCode
    try:
        print(UserCode(sys.argv[1]).function(0, 0))
    except Exception as error:
        print(error)"""


def pickled(cells):
    return pickle_function(run_cells(cells)["mine"], Path.cwd())


def save(function):
    Path("saved.py").write_bytes(function.listing)
    Path("saved.cloudpickle").write_bytes(function.pickle)
    return f"saved.cloudpickle:{function.name}"


def python(code, *arguments, executable=sys.executable, **environment):
    done = subprocess.run([executable, "-c", textwrap.dedent(code), *arguments], text=True,
                          capture_output=True,
                          env={**os.environ, "PYTHONPATH": str(ROOT / "python"), **environment})
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_function_does_in_another_process_what_it_does_here():
    namespace = run_cells(CELLS)
    function = pickle_function(namespace["mine"], Path.cwd())
    assert function.warnings == []
    there = json.loads(python("""
        import json, random, sys, numpy
        from uflab._user_code import UserCode
        function = UserCode(sys.argv[1]).function
        random.seed(5), numpy.random.seed(5)
        print(json.dumps(function(0, 0)))""", save(function)))
    run_cells(["import random as r; r.seed(5); np.random.seed(5)"], namespace)
    assert there == namespace["mine"](0, 0)
    for line in ["def search(instance, run, power=2", "RATE = 0.25", "offset = 10", "stride = 2"]:
        assert line in function.listing.decode()


def test_the_same_cells_give_the_same_bytes_in_any_session():
    session = """
        import json, linecache, os, pathlib, sys
        from uflab._pickling import pickle_function
        for cell in json.loads(sys.argv[1]):
            cell = "\\n" * int(os.environ["PYTHONHASHSEED"]) + cell
            file = f"<cell {os.getpid()} {len(linecache.cache)}>"
            linecache.cache[file] = len(cell), None, cell.splitlines(True), file
            exec(compile(cell, file, "exec"))
        for _ in range(2):
            print(pickle_function(mine, pathlib.Path.cwd()))"""
    lines = [line for seed in "12"
             for line in python(session, json.dumps(CELLS), PYTHONHASHSEED=seed).splitlines()]
    assert len(lines) == 4 and len(set(lines)) == 1


@pytest.mark.parametrize("old, new, matters", [
    ("RATE = 0.25", "RATE = 0.26", True),
    ('"y", "z"', '"y", "w"', True),
    ("arange(6.0)", "ones(6)", True),
    ("count += 1", "count += 2", True),
    ("3 * x", "4 * x", True),
    ("stride = 2", "stride = 3", True),
    ("WALKER = Walker()", "WALKER = Walker(); WALKER.stride = 5", True),
    ("size: int = 3", "size: int = 4", True),
    ("make(10)", "make(11)", True),
    ("power=3", "power=4", True),
    ("UNUSED = 1", "UNUSED = 2", False),
    ("    return 1", "    pass\n    return 2", False),
    ("if True:", "# A comment.\nif 1:", False),
])
def test_just_the_edits_that_reach_the_function_change_it(old, new, matters):
    edited = [cell.replace(old, new) for cell in CELLS]
    assert edited != CELLS
    assert (pickled(edited).pickle != pickled(CELLS).pickle) == matters


DESCRIBED = ["""
    STATE, MEMO = [0], {}

    class Loop:
        def go(self, run):
            import colorsys
            STATE[0] = run.should_stop()

    def mine(instance, run, size, share=0.5, *, seed=None):
        Loop().go(run)
    """, """
    MEMO = {}

    def unused(run):
        global MEMO
        import colorsys
        run.should_stop()

    def mine(instance, run, **more):
        import helpers
        MEMO[instance] = helpers.loop(run)
    """, """
    from helpers import loop

    def mine(instance, run, iterations=7):
        global last
        last = loop(run)
    """]


def test_the_harness_learns_what_it_learns_from_a_file(monkeypatch):
    Path("lib").mkdir()
    Path("lib/helpers.py").write_text("def loop(run): return run.next_iteration()")
    monkeypatch.syspath_prepend("lib")

    def describe(target):
        found = json.loads(python("""
            import json, sys
            from uflab._user_code import UserCode
            found = UserCode(sys.argv[1]).describe()
            print(json.dumps(found | {"imported": "colorsys" in sys.modules}))""", target))
        files = [Path(file).name for file in found["files"]]
        return found | {"files": "helpers.py" in files, "packages": None}

    learnt = []
    for cell in DESCRIBED:
        Path("lib/plain.py").write_text(textwrap.dedent(cell))
        learnt.append(describe(save(pickled([cell]))))
        assert learnt[-1] == describe("lib/plain.py:mine")
    del sys.modules["helpers"]
    assert [(found["calls"], found["assigns_globals"], found["imported"], found["files"])
            for found in learnt] == [(["should_stop"], True, True, False),
                                     (["next_iteration"], False, False, True),
                                     (["next_iteration"], True, False, True)]


def test_a_source_that_is_not_the_functions_is_not_used():
    script = Path("script.py").absolute()
    namespace = {"__name__": "__main__"}
    exec(compile("def mine(instance, run):\n    return 1 or run.next_iteration() if run else 1",
                 str(script), "exec"), namespace)
    script.write_text("def mine(instance, run):\n    return 2")
    function = pickle_function(namespace["mine"], Path.cwd())
    assert "no source for mine" in function.warnings[0] and b"return 2" not in function.listing
    assert python(CALL, save(function)) == "1\n"


def test_code_without_source_still_shows_its_calls_and_imports():
    namespace = {"__name__": "__main__"}
    exec("def mine(instance, run):\n global x; import colorsys; x = run.should_stop()", namespace)
    assert python("""
        import sys
        from uflab._user_code import UserCode
        found = UserCode(sys.argv[1]).describe()
        print(found["calls"], found["assigns_globals"], "colorsys" in sys.modules)""",
                  save(pickle_function(namespace["mine"], Path.cwd()))
                  ) == "['should_stop'] True True\n"


def test_what_cannot_be_pickled_is_named():
    with pytest.raises(InputError, match="mine uses `LOCK`, which can't be sent"):
        pickled(["import threading; LOCK = threading.Lock()", "def helper(): return LOCK",
                 "def mine(instance, run): helper()"])


def test_a_generator_from_another_cell_gets_a_warning():
    (warning,) = pickled(["import numpy; rng = numpy.random.default_rng()",
                          "def mine(instance, run): rng.random()"]).warnings
    assert "use run.rng" in warning


@pytest.fixture
def python_with_numba():
    """It is another version of Python than the tests' own."""
    for other in os.environ.get("UFLAB_TEST_PYTHONS", "").split():
        if not subprocess.run([other, "-c", "import cloudpickle, numba"]).returncode:
            return other
    pytest.skip("no Python in $UFLAB_TEST_PYTHONS has Numba and cloudpickle")


def test_another_python_runs_source_and_refuses_bytecode(python_with_numba):
    target = save(pickled(["K = 3", "def mine(instance, run): return [K * n for n in (1, 2)]"]))
    assert python(CALL, target, executable=python_with_numba) == "[3, 6]\n"
    answer = python(CALL, save(pickled(CELLS)), executable=python_with_numba)
    assert "needs Python {}.{}".format(*sys.version_info) in answer


def test_numbas_functions_are_the_same_whatever_was_compiled_before(python_with_numba):
    Path("script.py").write_text(textwrap.dedent("""
        import pathlib, sys, numba, numpy
        from uflab._pickling import pickle_function
        others = [numba.int8[:, :, ::1]] if sys.argv[1:] else []

        @numba.njit("int64(int16[::1])")
        def first(values): return values[0]

        @numba.njit
        def twice(values): return 2 * first(values)

        def mine(instance, run): return twice(numpy.array([21], "i2"))

        function = pickle_function(mine, pathlib.Path.cwd())
        pathlib.Path("saved.py").write_bytes(function.listing)
        pathlib.Path("saved.cloudpickle").write_bytes(function.pickle)
        print(function)"""))
    script = "exec(compile(open('script.py').read(), 'script.py', 'exec'))"
    assert python(script, executable=python_with_numba) == (
        python(script, "more types", executable=python_with_numba))
    assert python(CALL, "saved.cloudpickle:mine", executable=python_with_numba) == "42\n"
