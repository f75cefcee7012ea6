"""A counterexample as a Python file that reruns it."""

import base64
import pickle
import sys
import textwrap
import warnings
from collections.abc import Mapping
from typing import Any

import cloudpickle

from bothworlds.reference import Action
from bothworlds_kit.commands import described
from proofs_checks.conjectures.phased import Phased, Statement, arguments
from proofs_checks.evidence.search.sketches import Phase, Sketch
from proofs_checks.evidence.search.space import exactly

FORMAT = 1
_PYTHON = "{}.{}".format(*sys.version_info)
_SCRIPT = '''\
import sys

from proofs_checks import StatementError, rerun

saved = {{
    "format": {format},
    # Each is a number of periods, and the menus of (reward, use) that take turns in them.
    "phases": [
{phases}    ],
    "budget": {budget},
    "prediction": {prediction},
    "seed": {seed},
    # Pickles of the space's parameters, and of the statement with what it takes from its module.
    "python": "{python}",
    "parameters": """{parameters}""",
    "statement": """{statement}""",
}}

if __name__ == "__main__":
    try:
        found = rerun(saved)
    except (ValueError, StatementError) as error:
        print(f"error: {{error}}", file=sys.stderr)
        sys.exit(2)
    print(found)
    sys.exit(not found.refuted)
'''


def script(statement: Statement, sketch: Sketch, named: Mapping[str, Any], seed: int) -> str:
    instance, prediction = arguments(sketch)
    return _SCRIPT.format(
        format=FORMAT,
        phases="".join(
            f"        ({length}, {[[(a.reward, [*a.use]) for a in menu] for menu in menus]}),\n"
            for length, menus in instance.phases
        ),
        budget=instance.budget.tolist(),
        prediction=prediction.tolist(),
        seed=seed,
        python=_PYTHON,
        parameters=_packed(dict(named)),
        statement=_packed(statement),
    )


def _packed(value: object) -> str:
    """With what it takes from its own module, which need not be importable later. Empty if it holds
    something that cannot be pickled, such as an open file."""
    module = sys.modules.get(getattr(value, "__module__", ""))
    own = module and module.__name__ not in cloudpickle.list_registry_pickle_by_value()
    if own := own and "site-packages" not in getattr(module, "__file__", "site-packages"):
        cloudpickle.register_pickle_by_value(module)
    try:
        text = base64.encodebytes(cloudpickle.dumps(value)).decode()
    except (pickle.PicklingError, TypeError) as error:
        warnings.warn(f"the instance is saved, but not {value!r:.60}: {error}", stacklevel=4)
        return ""
    finally:
        if own:
            cloudpickle.unregister_pickle_by_value(module)
    return "\n" + textwrap.indent(text, " " * 8) + " " * 4


def sketch_of(saved: Mapping[str, Any], parameters: int) -> Sketch:
    def action(reward: float, use: list[float]) -> Action:
        return Action(exactly(reward), tuple(map(exactly, use)))

    body = tuple(
        Phase(int(length), tuple(tuple(action(*one) for one in menu) for menu in menus))
        for length, menus in saved["phases"]
    )
    budget, prediction = (tuple(map(exactly, saved[key])) for key in ("budget", "prediction"))
    sketch = Sketch(body, budget, prediction, (0,) * parameters)
    Phased.of(sketch)  # it refuses what is no instance
    return sketch


def unpacked(saved: Mapping[str, Any], key: str) -> Any:
    advice = ". Pass it in, as rerun(saved, statement)" * (key == "statement")
    if not saved[key]:
        raise ValueError(f"the {key} could not be pickled{advice}")
    if key == "statement" and saved["python"] != _PYTHON:
        raise ValueError(f"the statement was pickled by Python {saved['python']}{advice}")
    try:
        return pickle.loads(base64.b64decode(saved[key]))
    except Exception as error:
        raise ValueError(f"loading the {key} raised {described(error)}{advice}") from None
