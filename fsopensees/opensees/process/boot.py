"""The child's entry point, run by its path so that the child imports the very package that the parent did."""

import gc
import importlib.util
import os
import sys

if __name__ == "__main__":
    gc.disable()  # imports leave no garbage, and the search for it would take a tenth of the start
    scratch, *parents_path = sys.argv[1:]
    # Last, since the parent's path may start with a folder of the user's that holds, say, a select.py.
    sys.path += [entry for entry in parents_path if entry not in sys.path]
    package = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    spec = importlib.util.spec_from_file_location("fsopensees", os.path.join(package, "__init__.py"))
    assert spec is not None and spec.loader is not None
    sys.modules["fsopensees"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["fsopensees"])

    from fsopensees.opensees.process.child import main

    main(scratch)
