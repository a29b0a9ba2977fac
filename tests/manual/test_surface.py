import doctest
import importlib
import inspect
import pkgutil

import pytest

import cauce
from tests.manual.surface import exported, pinned, surface


def test_nothing_that_was_released_has_gone():
    now = surface()
    assert [thing for thing in pinned() if thing not in now] == []
    for thing, parts in pinned().items():
        if thing.startswith("python"):  # arguments may be given by position
            assert now[thing][: len(parts)] == parts, thing
        assert set(parts) <= set(now[thing]), thing


def test_whatever_is_added_is_pinned():
    assert surface() == pinned(), "run: python -m tests.manual.surface"


def test_whatever_is_exported_is_documented():
    assert [name for name, value in exported() if not inspect.getdoc(value)] == []


def test_the_examples_in_docstrings_run():
    modules = [
        importlib.import_module(found.name) for found in pkgutil.walk_packages(cauce.__path__, "cauce.")
    ]
    results = {module.__name__: doctest.testmod(module) for module in modules}
    assert [name for name, result in results.items() if result.failed] == []
    assert sum(result.attempted for result in results.values()) > 20


@pytest.mark.parametrize("package", ["market", "reserves", "capital", "life", "pensions"])
def test_each_actuarial_package_has_an_example(package):
    module = importlib.import_module(f"cauce.{package}")
    documented = [module, *(getattr(module, name) for name in module.__all__)]
    assert any(">>>" in inspect.getdoc(one) for one in documented)
