import ast
import inspect
import subprocess
import sys
from pathlib import Path

import weibull_core
from weibull_core.study.settings import DECLARATIONS

CORE = Path(weibull_core.__file__).parent
LAYERS = [
    "fitting",
    "preparation",
    "climate",
    "energy",
    "certainty",
    "io",
    "study",
    "workspace",
    "project",
    "views",
    "render",
    "actions",
]


def test_imports_go_one_way():
    for index, layer in enumerate(LAYERS):
        later = tuple(f"weibull_core.{name}" for name in [*LAYERS[index + 1 :], "api", "arguments", "batch", "reading"])
        for path in (CORE / layer).rglob("*.py"):
            imports = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.ImportFrom)]
            assert not [node.module for node in imports if node.module.startswith((*later, "pages", "windfit"))], path


def test_the_core_works_without_streamlit():
    program = (
        "import sys; sys.modules['streamlit'] = None; import weibull_core as w;"
        "print(len(w.analyse(w.from_summary(k=2, c=7)).report('xlsx')) > 0)"
    )
    assert (
        subprocess.run([sys.executable, "-c", program], capture_output=True, cwd=CORE.parent).stdout.strip() == b"True"
    )


def test_every_setting_with_a_flag_is_an_argument_of_analyse_with_the_same_default():
    arguments = inspect.signature(weibull_core.analyse).parameters
    for name, declared in DECLARATIONS.items():
        if declared.help:
            assert arguments[name].default == declared.default, name
