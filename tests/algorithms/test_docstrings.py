"""Every public function, class and method has a docstring whose example runs."""

import doctest
import inspect

import pytest

import betadraw


def public():
    for name in betadraw.__all__:
        found = getattr(betadraw, name)
        yield name, found
        members = vars(found) if inspect.isclass(found) else {}
        for member in members:
            if not member.startswith("_") and inspect.isroutine(getattr(found, member)):
                yield f"{name}.{member}", getattr(found, member)


PUBLIC = dict(public())


def test_methods_are_found_too():
    assert {"beta", "methods", "Method", "Method.supports", "Sampler.ppf"} <= PUBLIC.keys()


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name):
    test = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__ or "", {}, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted > 0
    assert failed == 0
